import { family, plain } from './form'

/** The bits of FPSCR that a Cortex-M4F has. */
export const FPSCR_BITS = 0xf7c0_009f

const THREE_OPERANDS = 'v{add|sub|mul|nmul|div|mla|mls|nmla|nmls|fma|fms|fnma|fnms}?.f32'

/** Each takes a triple of the pool of related values as addend and factors. */
export const FLOAT_ON_TRIPLES = family(THREE_OPERANDS, ({ random }, name) => {
  const first = 3 * random.between(0, 9)
  return { instruction: `${name} s${first}, s${first + 1}, s${first + 2}` }
})

/** FPv4-SP without its loads and stores: ARMv7-M Architecture Reference Manual, A6.4 and A6.6. */
export const FLOAT = [
  ...plain([
    `${THREE_OPERANDS} <s>, <s>, <s>`,
    'v{mov|abs|neg|sqrt|cmp|cmpe}?.f32 <s>, <s>',
    'vcmp{|e}?.f32 <s>, #0',
    'vcvt{|r}?.{s|u}32.f32 <s>, <s>',
    'vcvt?.f32.{s|u}32 <s>, <s>',
    'vcvt{b|t}?.{f16.f32|f32.f16} <s>, <s>',
    'vmov? {<r>, <s>|<s>, <r>|<rr>, <ss>|<ss>, <r>, <r>|<rr>, <d>|<d>, <r>, <r>}',
    'vmov?.32 {<r>, <d>[<0..1>]|<d>[<0..1>], <r>}',
    'vmrs? {<r>|APSR_nzcv}, fpscr',
  ]),
  ...family('{s|u} {16|32} {to|from}', (operands, sign, size, direction) => {
    const register = operands.fill('<s>')
    const types = direction === 'to' ? `${sign}${size}.f32` : `f32.${sign}${size}`
    const bits = operands.random.edgy(size === '16' ? 0 : 1, Number(size))
    return { instruction: `vcvt?.${types} ${register}, ${register}, #${bits}` }
  }),
  ...family('vmov?.f32', (operands, name) => {
    const { random } = operands
    const value = (random.pick([1, -1]) * random.edgy(16, 31) * 2 ** random.edgy(-3, 4)) / 16
    return { instruction: `${name} ${operands.fill('<s>')}, #${value.toExponential()}` }
  }),
  ...family('vcmp{|e}.f32', (operands, name) => ({
    before: [operands.fill(`${name} <s>, <s>`)],
    instruction: 'vmrs? APSR_nzcv, fpscr',
  })),
  // QEMU keeps some of the reserved bits.
  ...family('vmsr?', (operands, name) => {
    const source = operands.claim()
    const reserved = [0x0800_0000, 0x003f_0000, 0xff00, 0x60]
    return { before: reserved.map((bits) => `bic ${source}, #${bits}`), instruction: `${name} fpscr, ${source}` }
  }),
]
