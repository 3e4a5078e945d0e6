import { emitExpressions } from '../../formula/emit.ts';
import { type Scalar, times } from '../../formula/scalar.ts';
import { compileModule, type Local } from '../../linalg/wasm/builder.ts';
import { at, type Code, f64, f64x2 } from '../../linalg/wasm/instructions.ts';
import type { Kernel } from './assembly-kernel.ts';
import { CellPair, pairAt } from './cell-pair.ts';
import { COMMON_PARAMETERS, type KernelLayout, ScratchPlan } from './layout.ts';
import { isWorthWritingOut, Simplex } from './simplex.ts';

/** Compiles a kernel that writes, for each item and point, the weight and then the outputs. */
export function compileSamplingKernel(
  layout: KernelLayout,
  outputs: readonly Scalar[],
  itemCount: number,
): Kernel {
  const plan = new ScratchPlan();
  const { rule } = layout;
  const pointBytes = 8 * (1 + outputs.length);
  const simplex = isWorthWritingOut(layout, itemCount) && new Simplex(layout);
  const module = compileModule({
    run(f) {
      const p = f.parameters('start', 'end', 'scratch', ...COMMON_PARAMETERS, 'samples');
      const storeAt = (targets: Local[]) => (k: number, value: Code) =>
        targets.forEach((target, lane) =>
          f.emit(f64.store(target, f64x2.lane(value, lane), 8 * k)),
        );
      f.for(p.start, p.end, 2, (item) => {
        const items = pairAt(f, p, item);
        const rows = items.map((own) => f.int(at(p.samples, own, pointBytes * rule.length)));
        if (simplex) {
          const values = simplex.atPoints(outputs);
          const samples = rule.flatMap(({ weight }, q) => [
            times(weight, simplex.measure),
            ...values.map((own) => own[q]),
          ]);
          return emitExpressions(f, samples, simplex.load(f, p, items), storeAt(rows));
        }
        new CellPair(f, p, layout, plan, items).forEachPoint(({ index, known, weight }) => {
          const store = storeAt(rows.map((row) => f.int(at(row, index, pointBytes))));
          store(0, weight);
          emitExpressions(f, outputs, known, (k, value) => store(k + 1, value));
        });
      });
    },
  });
  return { module, scratchBytes: plan.bytes };
}
