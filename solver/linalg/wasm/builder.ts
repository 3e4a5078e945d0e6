import { MAXIMUM_PAGES, memory } from './heap.ts';
import { type Code, i32, type Int, int, unsigned } from './instructions.ts';

const VALUE_TYPES = { i32: 0x7f, f64: 0x7c, v128: 0x7b };
type ValueType = keyof typeof VALUE_TYPES;

/** A local variable. Used as code, it yields its value. */
export type Local = Code & { readonly index: number };

// prettier-ignore
const MATH_IMPORTS = ['exp', 'log', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh', 'pow', 'atan2'] as const;
export type MathImport = (typeof MATH_IMPORTS)[number];

export function callMath(name: MathImport, ...operands: Code[]): Code {
  return [operands, 0x10, MATH_IMPORTS.indexOf(name)];
}

const LONGEST_UNROLLED = 4;

/** Collects the locals and statements of one function. Parameters are 32-bit integers. */
export class FunctionBuilder {
  readonly statements: Code[] = [];
  readonly locals: ValueType[] = [];
  parameterCount = 0;

  /** Declares the parameters, in order. Call it before declaring any local. */
  parameters<const Name extends string>(...names: Name[]): Record<Name, Local> {
    this.parameterCount = names.length;
    const entries = names.map((name) => [name, this.local('i32')]);
    return Object.fromEntries(entries) as Record<Name, Local>;
  }

  local(type: ValueType): Local {
    const index = this.locals.push(type) - 1;
    return Object.assign([0x20, ...unsigned(index)], { index });
  }

  int(value: Int): Local {
    return this.set(this.local('i32'), value);
  }

  double(value: Code): Local {
    return this.set(this.local('f64'), value);
  }

  vector(value: Code): Local {
    return this.set(this.local('v128'), value);
  }

  set(local: Local, value: Int): Local {
    this.emit([int(value), 0x21, unsigned(local.index)]);
    return local;
  }

  advance(local: Local, step: Int): void {
    this.set(local, i32.add(local, step));
  }

  emit(statement: Code): void {
    this.statements.push(statement);
  }

  if(condition: Code, whenTrue: () => void, whenFalse?: () => void): void {
    this.emit([condition, 0x04, 0x40]);
    whenTrue();
    if (whenFalse) {
      this.emit([0x05]);
      whenFalse();
    }
    this.emit([0x0b]);
  }

  /** Runs the body, and again for as long as the condition that it returns holds. */
  repeat(body: () => Code): void {
    this.emit([0x03, 0x40]);
    this.emit([body(), 0x0d, 0, 0x0b]);
  }

  while(condition: Code, body: () => void): void {
    this.if(condition, () =>
      this.repeat(() => {
        body();
        return condition;
      }),
    );
  }

  /** Counts from `start` up to, but not including, `end`. */
  for(start: Int, end: Int, step: Int, body: (counter: Local) => void): void {
    const counter = this.int(start);
    this.while(i32.lt(counter, this.int(end)), () => {
      body(counter);
      this.advance(counter, step);
    });
  }

  /** Counts from 0 up to a known `count`. A short loop is written out, which folds its addresses. */
  times(count: number, body: (counter: Local) => void): void {
    if (count > LONGEST_UNROLLED) this.for(0, count, 1, body);
    else for (let k = 0; k < count; k++) body(this.int(k));
  }

  /** Counts from `end - 1` down to `start`. */
  forDown(start: Int, end: Int, body: (counter: Local) => void): void {
    const counter = this.int(end);
    this.while(i32.lt(this.int(start), counter), () => {
      this.advance(counter, -1);
      body(counter);
    });
  }
}

function flatten(code: Code, bytes: number[] = []): number[] {
  for (const item of code) {
    if (typeof item === 'number') bytes.push(item);
    else flatten(item, bytes);
  }
  return bytes;
}

const list = (items: Code): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(flatten(code));
const text = (name: string): Code => list([...new TextEncoder().encode(name)]);
const section = (id: number, items: Code): Code => [id, sized(list(items))];

function signature(parameters: ValueType[], results: ValueType[]): Code {
  const encode = (types: ValueType[]): Code => list(types.map((type) => VALUE_TYPES[type]));
  return [0x60, encode(parameters), encode(results)];
}

/** Compiled functions that work on the shared heap. A module can be posted to other threads. */
export interface Module<Name extends string> {
  readonly id: string;
  readonly names: readonly Name[];
  readonly compiled: WebAssembly.Module;
}

export type Exports<Name extends string> = Record<Name, (...parameters: number[]) => void>;

export function compileModule<Name extends string>(
  definitions: Record<Name, (builder: FunctionBuilder) => void>,
): Module<Name> {
  const names = Object.keys(definitions) as Name[];
  const functions = names.map((name) => {
    const builder = new FunctionBuilder();
    definitions[name](builder);
    return builder;
  });
  const mathTypes = [signature(['f64'], ['f64']), signature(['f64', 'f64'], ['f64'])];
  const body = ({ locals, parameterCount, statements }: FunctionBuilder): Code =>
    sized([list(locals.slice(parameterCount).map((t) => [1, VALUE_TYPES[t]])), statements, 0x0b]);
  const bytes = flatten([
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, [
      ...mathTypes,
      ...functions.map((f) => signature(f.locals.slice(0, f.parameterCount), [])),
    ]),
    section(2, [
      ...MATH_IMPORTS.map((name) => [text('math'), text(name), 0, Math[name].length - 1]),
      [text('heap'), text('memory'), 2, 3, 1, unsigned(MAXIMUM_PAGES)],
    ]),
    section(
      3,
      names.map((_, index) => unsigned(mathTypes.length + index)),
    ),
    section(
      7,
      names.map((name, index) => [text(name), 0, unsigned(MATH_IMPORTS.length + index)]),
    ),
    section(10, functions.map(body)),
  ]);
  const compiled = new WebAssembly.Module(Uint8Array.from(bytes));
  return { id: crypto.randomUUID(), names, compiled };
}

const KEPT_INSTANCES = 512;
const instances = new Map<string, WebAssembly.Instance>();

/** This thread's instance of a module. */
export function instantiate<Name extends string>(module: Module<Name>): Exports<Name> {
  let instance = instances.get(module.id);
  if (!instance) {
    const math = Object.fromEntries(MATH_IMPORTS.map((name) => [name, Math[name]]));
    instance = new WebAssembly.Instance(module.compiled, { math, heap: { memory } });
    if (instances.size >= KEPT_INSTANCES) instances.clear();
    instances.set(module.id, instance);
  }
  return instance.exports as Exports<Name>;
}

/** Builds a family of kernels on first use, once per thread and variant. */
export function lazyKernels<Name extends string>(
  define: (variant: number) => Record<Name, (builder: FunctionBuilder) => void>,
): (variant?: number) => Exports<Name> {
  const built: Exports<Name>[] = [];
  return (variant = 0) => (built[variant] ??= instantiate(compileModule(define(variant))));
}
