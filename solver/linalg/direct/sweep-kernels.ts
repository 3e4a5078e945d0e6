/** Substitution through a list of fronts. Each works on a dense copy of its part of x. */
import { range } from '../vector.ts';
import { type FunctionBuilder, lazyKernels, type Local } from '../wasm/builder.ts';
import { CACHE_LINE } from '../wasm/heap.ts';
import { at, type Code, f64, f64x2, i32, type Int } from '../wasm/instructions.ts';
import { FACTOR_KINDS, type FactorKind } from './factors.ts';

// prettier-ignore
const PARAMETERS = ['fronts', 'count', 'pending', 'local', 'firstPivot', 'borderStart', 'borderItems', 'panelStart', 'panelFirst', 'lower', 'upper', 'pivotOrder', 'bands', 'x'] as const;
type Parameters = Record<(typeof PARAMETERS)[number], Local>;

/** Columns taken at once. Four streams hide the latency of memory and of the additions. */
const WIDTHS = [4, 2, 1];
const SHORT_COLUMN = 300;

const item = (base: Int, index: Int): Code => f64.load(at(base, index, 8));
const integer = (base: Int, index: Int): Code => i32.load(at(base, index, 4));

class FrontSweep {
  private readonly f: FunctionBuilder;
  private readonly p: Parameters;
  private readonly first: Local;
  private readonly pivots: Local;
  private readonly size: Local;
  private readonly panel: Local;
  /** The address of the border's places, shifted so that a row of the front indexes it. */
  private readonly places: Local;

  constructor(f: FunctionBuilder, p: Parameters, position: Local, entries: Local) {
    const front = f.int(integer(p.fronts, position));
    const next = i32.add(front, 1);
    const borderStart = f.int(integer(p.borderStart, front));
    this.f = f;
    this.p = p;
    this.first = f.int(integer(p.firstPivot, front));
    this.pivots = f.int(i32.sub(integer(p.firstPivot, next), this.first));
    this.size = f.int(i32.add(this.pivots, i32.sub(integer(p.borderStart, next), borderStart)));
    this.panel = f.int(at(entries, i32.truncate(item(p.panelStart, front)), 8));
    this.places = f.int(at(p.borderItems, i32.sub(borderStart, this.pivots), 4));
  }

  forward(kind: FactorKind): void {
    const { f, p, first, pivots, size, places } = this;
    this.fetch(false);
    const [x, pending] = [p.x, p.pending].map((base) => f.int(at(base, first, 8)));
    f.for(0, pivots, 1, (k) => {
      this.store(p.local, k, f64.add(item(x, k), item(pending, k)));
      this.store(pending, k, f64.constant(0));
    });
    f.for(pivots, size, 1, (k) => this.store(p.local, k, f64.constant(0)));
    if (kind === 'cholesky') this.eliminate(0, pivots);
    else this.eliminateByPanels();
    f.for(0, pivots, 1, (k) =>
      this.store(x, k, kind === 'ldlt' ? this.timesInverseDiagonal(k) : item(p.local, k)),
    );
    f.for(pivots, size, 1, (k) => {
      const place = f.int(integer(places, k));
      this.store(p.pending, place, f64.add(item(p.pending, place), item(p.local, k)));
    });
  }

  backward(kind: FactorKind): void {
    const { f, p, first, pivots, size, places } = this;
    this.fetch(true);
    const x = f.int(at(p.x, first, 8));
    f.for(0, pivots, 1, (k) => this.store(p.local, k, item(x, k)));
    f.for(pivots, size, 1, (k) => this.store(p.local, k, item(p.x, integer(places, k))));
    if (kind === 'ldlt') this.solveByPanels();
    else this.solve(0, pivots);
    f.for(0, pivots, 1, (k) => this.store(x, k, item(p.local, k)));
  }

  /** Short columns side by side defeat the processor's prefetching, so one read in order comes first. */
  private fetch(isBackward: boolean): void {
    const { f, panel, size } = this;
    f.if(i32.lt(size, SHORT_COLUMN), () => {
      const sum = f.int(0);
      const lines = i32.div(i32.mul(size, this.pivots), CACHE_LINE / 8);
      const read = (line: Local): void => f.advance(sum, i32.load(at(panel, line, CACHE_LINE)));
      if (isBackward) f.forDown(0, lines, read);
      else f.for(0, lines, 1, read);
      f.emit(i32.store(this.p.local, sum));
    });
  }

  private store(base: Int, index: Int, value: Code): void {
    this.f.emit(f64.store(at(base, index, 8), value));
  }

  private panelStartOf(column: Code): Code {
    return i32.sub(integer(this.p.panelFirst, i32.add(this.first, column)), this.first);
  }

  /** Brings a panel's part of x into the order of its pivots, or back. */
  private permute(start: Local, end: Local, isUndone: boolean): void {
    const { f, p } = this;
    const copy = f.int(at(p.local, this.size, 8));
    f.for(start, end, 1, (k) => this.store(copy, k, item(p.local, k)));
    f.for(start, end, 1, (k) => {
      const original = i32.add(start, integer(p.pivotOrder, i32.add(this.first, k)));
      const [to, from] = isUndone ? [original, k] : [k, original];
      this.store(p.local, to, item(copy, from));
    });
  }

  private eliminateByPanels(): void {
    const { f } = this;
    const end = f.int(0);
    f.while(i32.lt(end, this.pivots), () => {
      const start = f.int(end);
      f.repeat(() => {
        f.advance(end, 1);
        return i32.eq(this.panelStartOf(end), start);
      });
      this.permute(start, end, false);
      this.eliminate(start, end);
    });
  }

  private solveByPanels(): void {
    const { f } = this;
    const end = f.int(this.pivots);
    f.while(i32.lt(0, end), () => {
      const start = f.int(this.panelStartOf(i32.sub(end, 1)));
      this.solve(start, end);
      this.permute(start, end, true);
      f.set(end, start);
    });
  }

  private timesInverseDiagonal(k: Local): Code {
    const band = this.f.int(at(this.p.bands, i32.add(this.first, k), 24));
    return [i32.max(i32.sub(k, 1), 0), k, i32.min(i32.add(k, 1), i32.sub(this.pivots, 1))]
      .map((row, n) => f64.mul(f64.load(band, 8 * n), item(this.p.local, row)))
      .reduce((sum, term) => f64.add(sum, term));
  }

  /** The addresses of some columns and of x, all at the row of the first column's diagonal. */
  private blockAt(column: Local, width: number): { columns: Local[]; x: Local } {
    const { f, panel, size } = this;
    return {
      columns: range(width).map((c) =>
        f.int(at(panel, i32.add(i32.mul(i32.add(column, c), size), column), 8)),
      ),
      x: f.int(at(this.p.local, column, 8)),
    };
  }

  /** Visits the rows below a block, by their byte offsets: one alone if their count is odd, then pairs. */
  private below(
    column: Local,
    width: number,
    visit: Record<'one' | 'pair', (offset: Local) => void>,
  ): void {
    const { f } = this;
    const [offset, end] = [f.int(8 * width), f.int(i32.mul(i32.sub(this.size, column), 8))];
    f.if(i32.and(i32.sub(end, offset), 8), () => {
      visit.one(offset);
      f.advance(offset, 8);
    });
    f.for(offset, end, 16, visit.pair);
  }

  /** x ← L⁻¹x for the columns `[start, end)`. */
  private eliminate(start: Int, end: Local): void {
    const { f } = this;
    const column = f.int(start);
    for (const width of WIDTHS)
      f.while(i32.le(i32.add(column, width), end), () => {
        const { columns, x } = this.blockAt(column, width);
        const values: Local[] = [];
        const less = (old: Code, entryOf: (own: Local) => Code): Code =>
          values.reduce<Code>((rest, v, c) => f64.sub(rest, f64.mul(entryOf(columns[c]), v)), old);
        columns.forEach((own, c) => {
          const rest = less(f64.load(x, 8 * c), (other) => f64.load(other, 8 * c));
          values.push(f.double(f64.mul(rest, f64.load(own, 8 * c))));
          f.emit(f64.store(x, values[c], 8 * c));
        });
        const factors = values.map((value) => f.vector(f64x2.splat(value)));
        this.below(column, width, {
          one(offset) {
            const target = i32.add(x, offset);
            const rest = less(f64.load(target), (own) => f64.load(i32.add(own, offset)));
            f.emit(f64.store(target, rest));
          },
          pair(offset) {
            const target = f.int(i32.add(x, offset));
            const rest = columns.reduce<Code>(
              (old, own, c) =>
                f64x2.subtractProduct(old, f64x2.load(i32.add(own, offset)), factors[c]),
              f64x2.load(target),
            );
            f.emit(f64x2.store(target, rest));
          },
        });
        f.advance(column, width);
      });
  }

  /** x ← L⁻ᵀx for the columns `[start, end)`. */
  private solve(start: Int, end: Local): void {
    const { f } = this;
    const column = f.int(end);
    for (const width of WIDTHS)
      f.while(i32.le(i32.add(start, width), column), () => {
        f.advance(column, -width);
        const { columns, x } = this.blockAt(column, width);
        const values = columns.map((_, c) => f.double(f64.load(x, 8 * c)));
        const sums = columns.map(() => f.vector(f64x2.constant(0)));
        const subtract = (c: number, entry: Code, known: Code): Local =>
          f.set(values[c], f64.sub(values[c], f64.mul(entry, known)));
        this.below(column, width, {
          one(offset) {
            const known = f.double(f64.load(i32.add(x, offset)));
            columns.forEach((own, c) => subtract(c, f64.load(i32.add(own, offset)), known));
          },
          pair(offset) {
            const known = f.vector(f64x2.load(i32.add(x, offset)));
            columns.forEach((own, c) =>
              f.set(sums[c], f64x2.addProduct(sums[c], f64x2.load(i32.add(own, offset)), known)),
            );
          },
        });
        for (const c of range(width).reverse()) {
          f.set(values[c], f64.sub(values[c], f64x2.sum(sums[c])));
          for (let row = width - 1; row > c; row--)
            subtract(c, f64.load(columns[c], 8 * row), values[row]);
          f.set(values[c], f64.mul(values[c], f64.load(columns[c], 8 * c)));
          f.emit(f64.store(x, values[c], 8 * c));
        }
      });
  }
}

/** The variant is the index of the kind of factors. */
export const sweepKernels = lazyKernels((variant) => ({
  forward(f) {
    const p = f.parameters(...PARAMETERS);
    f.for(0, p.count, 1, (k) => new FrontSweep(f, p, k, p.lower).forward(FACTOR_KINDS[variant]));
  },
  backward(f) {
    const p = f.parameters(...PARAMETERS);
    f.forDown(0, p.count, (k) => new FrontSweep(f, p, k, p.upper).backward(FACTOR_KINDS[variant]));
  },
}));
