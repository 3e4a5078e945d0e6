/** An energy along a line of matrices. Nearly all the time of a laminate goes here. */
import { emitExpressions } from '../../formula/emit.ts';
import {
  apply,
  mul,
  reachable,
  type Scalar,
  substitute,
  thaw,
  variable,
} from '../../formula/scalar.ts';
import { compileModule, type FunctionBuilder, type Local } from '../../linalg/wasm/builder.ts';
import { at, type Code, f64, f64x2, i32, mask } from '../../linalg/wasm/instructions.ts';
import { type EnergyExpression, extended, type Kernel } from './kernels.ts';

/** Samples pass through the stages in blocks of this many, which stay in the cache. */
const BLOCK = 64;
const MOST_STAGES = 16;

/** The places of the numbers that describe a line. The matrix F and the step R follow at `matrix`. */
export const LINE = {
  memory: 0,
  first: 1,
  last: 2,
  level: 3,
  left: 4,
  right: 6,
  zero: 8,
  matrix: 10,
  stages: 32,
  length: 32 + BLOCK * MOST_STAGES,
};

/**
 * Cuts a formula before and after each exp, log and power. In one loop these wait for each other;
 * in a loop each, the processor overlaps several samples.
 */
function stagesOf(given: Scalar): { cuts: Scalar[]; results: Scalar[] } {
  const roots = reachable([given]).filter(
    ({ kind, operands }) => kind === 'pow' && Math.abs(operands[1].value % 1) > 0,
  );
  const expanded = roots.map(({ operands: [a, b] }) => apply('exp', mul(b, apply('log', a))));
  const [value] = substitute([given], roots, expanded);
  const isSlow = (node: Scalar): boolean => ['exp', 'log', 'pow'].includes(node.kind);
  const nodes = reachable([value]);
  const operands = new Set(nodes.filter(isSlow).map((node) => node.operands[0]));
  const cuts = nodes
    .filter((node) => node.operands.length > 0 && (isSlow(node) || operands.has(node)))
    .slice(0, MOST_STAGES);
  const results = cuts.map(variable);
  return {
    results,
    cuts: [...cuts, value].map((cut, k) => substitute([cut], cuts.slice(0, k), results)[0]),
  };
}

/**
 * Moves the vector constants of what `emit` emits in front of it. V8 would build each anew at
 * every use, unless it is combined with a number that the compiler cannot know.
 */
function withConstantsAhead(f: FunctionBuilder, zero: Code, emit: () => void): void {
  const start = f.statements.length;
  emit();
  const body = f.statements.splice(start);
  const [opcode, locals] = [String(f64x2.constant(0)[0]), new Map<string, Local>()];
  const replaced = (code: Code): Code => {
    if (code.length !== 2 || typeof code[0] === 'number' || String(code[0]) !== opcode)
      return code.map((item) => (typeof item === 'number' ? item : replaced(item)));
    const local = locals.get(String(code)) ?? f.vector(mask.or(code, zero));
    locals.set(String(code), local);
    return local;
  };
  f.emit(replaced(body));
}

/**
 * `run(line, target, count)` samples W(F + iR) from i = first to last. It also finds, in two lanes
 * each, the slopes of the steepest chords from the point (0, level) to samples on the left and on
 * the right. The hull passes below that point exactly if the left slope exceeds the right one.
 */
export function lineKernel({ entries, memory, value }: EnergyExpression): Kernel {
  const { lt, le, select } = f64x2;
  const { cuts, results } = stagesOf(thaw([extended(value)])[0]);
  return compileModule({
    run(f) {
      const { line, target, count } = f.parameters('line', 'target', 'count');
      const given = (place: number): Code => f.vector(f64x2.loadSplat(line, 8 * place));
      const [zero, level, last] = [LINE.zero, LINE.level, LINE.last].map(given);
      const starts = entries.map((_, k) => given(LINE.matrix + k));
      const steps = entries.map((_, k) => given(LINE.matrix + entries.length + k));
      const lanes = f64x2.pair(f64.constant(0), f64.constant(1));
      const firstIndex = f.vector(f64x2.add(given(LINE.first), lanes));
      const [left, right] = [-Infinity, Infinity].map((start) => f.vector(f64x2.constant(start)));
      const known = new Map<Scalar, Code>([[memory, given(LINE.memory)]]);

      const emitStage = (stage: number, block: Local): void => {
        const index = f.vector(firstIndex);
        f.for(0, i32.min(BLOCK, i32.sub(count, block)), 2, (sample) => {
          const row = f.int(at(line, sample, 8));
          const placeOf = (k: number): number => 8 * (LINE.stages + BLOCK * k);
          const used = new Set(reachable([cuts[stage]]));
          const define = (name: Scalar, code: Code): unknown =>
            used.has(name) && known.set(name, f.vector(code));
          entries.forEach((entry, k) =>
            define(entry, f64x2.addProduct(starts[k], index, steps[k])),
          );
          results.forEach((result, k) => define(result, f64x2.load(row, placeOf(k))));
          const use = (_: number, W: Code): void => {
            if (stage < results.length) return f.emit(f64x2.store(row, W, placeOf(stage)));
            f.emit(f64x2.store(at(target, i32.add(block, sample), 8), W));
            const slope = f.vector(f64x2.div(f64x2.sub(W, level), index));
            const isRight = mask.and(lt(zero, index), le(index, last));
            f.set(left, select(slope, left, mask.and(lt(index, zero), lt(left, slope))));
            f.set(right, select(slope, right, mask.and(isRight, lt(slope, right))));
          };
          emitExpressions(f, [cuts[stage]], known, use, true);
          f.set(index, f64x2.add(index, f64x2.constant(2)));
        });
      };
      withConstantsAhead(f, zero, () =>
        f.for(0, count, BLOCK, (block) => {
          cuts.forEach((_, stage) => emitStage(stage, block));
          f.set(firstIndex, f64x2.add(firstIndex, f64x2.constant(BLOCK)));
        }),
      );
      f.emit([f64x2.store(line, left, 8 * LINE.left), f64x2.store(line, right, 8 * LINE.right)]);
    },
  });
}
