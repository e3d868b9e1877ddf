import { family, load, plain, SCRATCH } from './form'

const SHIFTED = '<r>{|<lsl>|<lsr>|<asr>|<ror>|, rrx}'
const ROTATED = '<r>{|, ror #<1..3*8>}'

/** Data processing, multiplies and DSP: ARMv7-M Architecture Reference Manual, A5.2 and A5.3. */
export const ARITHMETIC = [
  ...plain([
    'lsl$.n <l>, <l>, #<1..31>',
    '{lsr|asr}$.n <l>, <l>, #<1..32>',
    '{add|sub}$.n <l>, <l>, {<l>|#<0..7>}',
    '{add|sub|mov}$.n <l>, #<0..255>',
    '{and|eor|lsl|lsr|asr|adc|sbc|ror|orr|mul|bic|mvn|neg}$.n <l>, <l>',
    '{tst|cmp|cmn|sxth|sxtb|uxth|uxtb|rev|rev16|revsh}?.n <l>, <l>',
    'cmp?.n <l>, #<0..255>',
    '{add|cmp|mov}?.n <r>, <r>',
    '{add|mov}?.n <r>, {sp|pc}',
    'add?.n <l>, sp, #<0..255*4>',

    `{and|bic|orr|orn|eor|add|adc|sbc|sub|rsb}{|s}?.w <r>, <r>, ${SHIFTED}`,
    '{and|bic|orr|orn|eor|add|adc|sbc|sub|rsb}{|s}?.w <r>, <r>, <constant>',
    `{tst|teq|cmp|cmn|mvn|mvns}?.w <r>, ${SHIFTED}`,
    '{mov|rrx}{|s}?.w <r>, <r>',
    '{lsl|ror}{|s}?.w <r>, <r>, #<1..31>',
    '{lsr|asr}{|s}?.w <r>, <r>, #<1..32>',
    '{tst|teq|cmp|cmn|mov|movs|mvn|mvns}?.w <r>, <constant>',
    '{add|sub}{|s}?.w <r>, sp, {<constant>|<r>|<r><lsl>}',
    '{cmp|cmn}?.w sp, {<constant>|<r>}',
    '{addw|subw}? <r>, {<r>|sp|pc}, #<0..4095>',
    '{movw|movt}? <r>, #<0..65535>',
    '{lsl|lsr|asr|ror}{|s}?.w <r>, <r>, <r>',
    '{sbfx|ubfx|bfi}? <r>, <r>, <field>',
    'bfc? <r>, <field>',
    'ssat? <r>, #<1..32>, <r>{|<lsl>|, asr #<1..31>}',
    'usat? <r>, #<0..31>, <r>{|<lsl>|, asr #<1..31>}',
    'ssat16? <r>, #<1..16>, <r>',
    'usat16? <r>, #<0..15>, <r>',
    'pkhbt? <r>, <r>, <r>{|<lsl>}',
    'pkhtb? <r>, <r>, <r><asr>',
    `{s|u}xt{b|h|b16}?.w <r>, ${ROTATED}`,
    `{s|u}xta{b|h|b16}? <r>, <r>, ${ROTATED}`,
    '{rev|rev16|revsh|rbit|clz}?.w <r>, <r>',
    '{s|q|sh|u|uq|uh}{add16|asx|sax|sub16|add8|sub8}? <r>, <r>, <r>',
    '{qadd|qdadd|qsub|qdsub|sel|sdiv|udiv|usad8}? <r>, <r>, <r>',
    'mul?.w <r>, <r>, <r>',
    '{mla|mls|usada8|smmla|smmlar|smmls|smmlsr}? <r>, <r>, <r>, <r>',
    'smul{b|t|w}{b|t}? <r>, <r>, <r>',
    'smla{b|t|w}{b|t}? <r>, <r>, <r>, <r>',
    '{smuad|smuadx|smusd|smusdx|smmul|smmulr}? <r>, <r>, <r>',
    '{smlad|smlsd}{|x}? <r>, <r>, <r>, <r>',
    '{smull|umull|smlal|umlal|umaal|smlald|smlaldx|smlsld|smlsldx}? <rr>, <r>, <r>',
    'smlal{b|t}{b|t}? <rr>, <r>, <r>',
  ]),
  ...plain(['movs.n <l>, <l>'], 'outside'),
]

const STACK_ARITHMETIC = [
  ...family('{add|sub} {narrow|wide|plain|register|shifted}', (operands, name, kind) => {
    const base = operands.claim(['sp'])
    const offset = operands.claim()
    const instruction = {
      narrow: `${name}?.n sp, #<0..127*4>`,
      wide: `${name}?.w sp, sp, #<0..255*4>`,
      plain: `${name}w? sp, sp, #<0..255*4>`,
      register: `${name}? sp, ${offset}`,
      shifted: `${name}?.w sp, sp, ${offset}, lsl #<1..3>`,
    }[kind]
    return operands.pointing(base, SCRATCH, {
      before: [`and ${offset}, #0x7c`],
      instruction: operands.fill(instruction!),
    })
  }),
  ...family('mov?{.n|.w}', (operands, name) => {
    const source = operands.claim()
    return operands.pointing(operands.claim(['sp']), SCRATCH, {
      before: load(source, SCRATCH + 4 * operands.random.between(0, 60)),
      instruction: `${name} sp, ${source}`,
    })
  }),
]

/** Special registers, hints and barriers. */
export const SYSTEM = [
  ...STACK_ARITHMETIC,
  ...plain([
    'mrs? <r>, {apsr|iapsr|eapsr|xpsr|ipsr|epsr|iepsr|msp|psp|primask|basepri|basepri_max|faultmask|control}',
    'msr? {apsr_nzcvq|apsr_g|apsr_nzcvqg|xpsr_nzcvq|ipsr|primask|faultmask}, <r>',
    '{nop|yield|sev}?{.n|.w}',
    '{dmb|dsb|clrex}?',
    'dbg? #<0..15>',
    '{pld|pli}? [<r>, {#<0..4095>|#-<1..255>|<r>, lsl #<0..3>}]',
    '{pld|pli}? [pc, #{|-}<1..4095>]',
  ]),
  ...plain(['isb?'], 'last'),
  ...plain(['cps{ie|id} {i|f|if}'], 'outside'),
  ...family('wfe{.n|.w}', (_, instruction) => ({ before: ['sev'], instruction }), 'outside'),
  // QEMU's NVIC has eight priority bits where the chip has four.
  ...family('{basepri|basepri_max}', (operands, name) => {
    const source = operands.claim()
    return { before: [`bic ${source}, #0x0f`], instruction: `msr? ${name}, ${source}` }
  }),
]
