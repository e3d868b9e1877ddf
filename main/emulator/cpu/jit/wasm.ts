/** The target of a branch. Its depth is worked out when the code is assembled. */
export type Label = symbol

/** WebAssembly as a tree, in stack order: bytes, lists of them, scopes and branches. */
export type Code =
  | number
  | readonly Code[]
  | { readonly scope: number; readonly label: Label | null; readonly type: number; readonly body: Code }
  | { readonly depthOf: Label }

export const I32 = 0x7f
export const I64 = 0x7e
export const F32 = 0x7d
export const F64 = 0x7c
const VOID = 0x40
const END = 0x0b

export function unsigned(value: number): number[] {
  const bytes: number[] = []
  for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80)
  bytes.push(value)
  return bytes
}

function signed(value: number): number[] {
  const bytes: number[] = []
  for (; value < -0x40 || value > 0x3f; value >>= 7) bytes.push((value & 0x7f) | 0x80)
  bytes.push(value & 0x7f)
  return bytes
}

const unary =
  (opcode: number) =>
  (a: Code): Code => [a, opcode]
const binary =
  (opcode: number) =>
  (a: Code, b: Code): Code => [a, b, opcode]
const loader =
  (opcode: number) =>
  (address: Code, offset: number): Code => [address, opcode, 0, unsigned(offset)]
const storer =
  (opcode: number) =>
  (address: Code, offset: number, value: Code): Code => [address, value, opcode, 0, unsigned(offset)]

export const int = (value: number): Code => [0x41, signed(value | 0)]
export const get = (local: number): Code => [0x20, local]
export const set = (local: number, value: Code): Code => [value, 0x21, local]
export const tee = (local: number, value: Code): Code => [value, 0x22, local]
export const select = (test: Code, yes: Code, no: Code): Code => [yes, no, test, 0x1b]
export const drop = unary(0x1a)
/** Calls the module's one import. */
export const call = (argument: Code): Code => [argument, 0x10, 0]

export const block = (label: Label, body: Code, type = VOID): Code => ({ scope: 0x02, label, type, body })
export const loop = (label: Label, body: Code): Code => ({ scope: 0x03, label, type: VOID, body })
export const when = (test: Code, yes: Code, no?: Code, type = VOID): Code => [
  test,
  { scope: 0x04, label: null, type, body: no === undefined ? yes : [yes, 0x05, no] },
]
export const br = (label: Label): Code => [0x0c, { depthOf: label }]
export const brIf = (label: Label, test: Code): Code => [test, 0x0d, { depthOf: label }]
export const brTable = (index: Code, labels: readonly Label[], otherwise: Label): Code => [
  index,
  0x0e,
  unsigned(labels.length),
  [...labels, otherwise].map((label) => ({ depthOf: label })),
]
export const UNREACHABLE: Code = 0x00

// prettier-ignore
export const i32 = {
  load: loader(0x28), load8S: loader(0x2c), load8U: loader(0x2d), load16S: loader(0x2e), load16U: loader(0x2f),
  store: storer(0x36), store8: storer(0x3a), store16: storer(0x3b),
  eqz: unary(0x45), eq: binary(0x46), ne: binary(0x47),
  ltS: binary(0x48), ltU: binary(0x49), gtS: binary(0x4a), gtU: binary(0x4b),
  leS: binary(0x4c), leU: binary(0x4d), geS: binary(0x4e), geU: binary(0x4f),
  clz: unary(0x67), add: binary(0x6a), sub: binary(0x6b), mul: binary(0x6c), divS: binary(0x6d), divU: binary(0x6e),
  and: binary(0x71), or: binary(0x72), xor: binary(0x73),
  shl: binary(0x74), shrS: binary(0x75), shrU: binary(0x76), rotr: binary(0x78),
  wrap: unary(0xa7), truncS: unary(0xa8), truncU: unary(0xa9),
}

// prettier-ignore
export const i64 = {
  int: (value: number): Code => [0x42, signed(value)],
  ne: binary(0x52), add: binary(0x7c), sub: binary(0x7d), mul: binary(0x7e), or: binary(0x84),
  shl: binary(0x86), shrS: binary(0x87), shrU: binary(0x88),
  extendS: unary(0xac), extendU: unary(0xad), bits: unary(0xbd),
}

// prettier-ignore
export const f32 = {
  value: (value: number): Code => [0x43, ...new Uint8Array(Float32Array.of(value).buffer)],
  load: loader(0x2a), store: storer(0x38),
  eq: binary(0x5b), lt: binary(0x5d), gt: binary(0x5e), ge: binary(0x60),
  abs: unary(0x8b), neg: unary(0x8c), sqrt: unary(0x91),
  add: binary(0x92), sub: binary(0x93), mul: binary(0x94), div: binary(0x95),
  convertS: unary(0xb2), convertU: unary(0xb3), demote: unary(0xb6),
}

// prettier-ignore
export const f64 = {
  load: loader(0x2b), store: storer(0x39), eq: binary(0x61), add: binary(0xa0), mul: binary(0xa2),
  convertS: unary(0xb7), promote: unary(0xbb),
}

function flatten(code: Code, bytes: number[], scopes: (Label | null)[]): void {
  if (typeof code === 'number') bytes.push(code)
  else if (isList(code)) for (let i = 0; i < code.length; i++) flatten(code[i], bytes, scopes)
  else if ('scope' in code) {
    bytes.push(code.scope, code.type)
    scopes.push(code.label)
    flatten(code.body, bytes, scopes)
    scopes.pop()
    bytes.push(END)
  } else {
    const index = scopes.lastIndexOf(code.depthOf)
    if (index < 0) throw new Error('A branch leaves its scope')
    bytes.push(...unsigned(scopes.length - 1 - index))
  }
}

function isList(code: Code): code is readonly Code[] {
  return Array.isArray(code)
}

function section(id: number, content: number[]): number[] {
  return [id, ...unsigned(content.length), ...content]
}

/** Makes a function () → i32 of `body`, with `locals` as [count, type] and one import (i32) → i32. */
export function instantiate(
  body: Code,
  locals: readonly (readonly [number, number])[],
  memory: WebAssembly.Memory,
  imported: (argument: number) => number,
): () => number {
  const code = [locals.length, ...locals.flat()]
  flatten([body, END], code, [])
  const name = (letter: string): number[] => [1, letter.charCodeAt(0)]
  const size = unsigned(code.length)
  const header = [
    ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(1, [2, 0x60, 1, I32, 1, I32, 0x60, 0, 1, I32]),
    ...section(2, [2, ...name('e'), ...name('f'), 0, 0, ...name('e'), ...name('m'), 2, 0, 1]),
    ...section(3, [1, 1]),
    ...section(7, [1, ...name('r'), 0, 1]),
    ...[10, ...unsigned(1 + size.length + code.length), 1, ...size],
  ]
  const module = new WebAssembly.Module(new Uint8Array(header.concat(code)))
  return new WebAssembly.Instance(module, { e: { f: imported, m: memory } }).exports.r as () => number
}
