import { emitExpressions } from '../../formula/emit.ts';
import type { Scalar } from '../../formula/scalar.ts';
import { compileModule } from '../../linalg/wasm/builder.ts';
import { at, type Code, f64, f64x2 } from '../../linalg/wasm/instructions.ts';
import type { Kernel } from './assembly-kernel.ts';
import { CellPair } from './cell-pair.ts';
import { COMMON_PARAMETERS, type KernelLayout, ScratchPlan } from './layout.ts';

/** Compiles a kernel that writes, for each item and point, the weight and then the outputs. */
export function compileSamplingKernel(layout: KernelLayout, outputs: readonly Scalar[]): Kernel {
  const plan = new ScratchPlan();
  const pointBytes = 8 * (1 + outputs.length);
  const module = compileModule({
    run(f) {
      const p = f.parameters('start', 'end', 'scratch', ...COMMON_PARAMETERS, 'samples');
      f.for(p.start, p.end, 2, (item) => {
        const pair = new CellPair(f, p, layout, plan, item);
        const rows = pair.rows(p.samples, pointBytes * layout.rule.length);
        pair.forEachPoint(({ index, known, weight }) => {
          const targets = rows.map((row) => f.int(at(row, index, pointBytes)));
          const store = (k: number, value: Code): void =>
            targets.forEach((target, lane) =>
              f.emit(f64.store(target, f64x2.lane(value, lane), 8 * k)),
            );
          store(0, weight);
          emitExpressions(f, outputs, known, (k, value) => store(k + 1, value));
        });
      });
    },
  });
  return { module, scratchBytes: plan.bytes };
}
