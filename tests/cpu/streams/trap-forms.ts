import { family, load, SCRATCH, SCRATCH_BYTES } from './form'

const ICSR = 0xe000_ed04
const [PENDSVSET, PENDSVCLR] = [2 ** 28, 2 ** 27]
/** Flipped in an address of the scratch area, it gives one where nothing answers. */
const UNMAPPED_BIT = 0x1000_0000

/** Under FAULTMASK a fault would lock up. */
const UNMASK = 'cpsie f'

/** Instructions that enter a handler or sleep, from which every register and flag must come back intact. */
export const TRAPS = [
  ...family(
    '{svc?_#<0..255>|mcr?_p5,0,<r>,c1,c2,0|ldc?_p3,c1,[<r>]}',
    (operands, text) => ({
      before: [UNMASK],
      instruction: operands.fill(text.replace('_', ' ')),
    }),
    'last',
  ),
  ...family(
    '{udf.n_#<0..255>|udf.w_#<0..65535>|vadd.f64_<d>,<d>,<d>}',
    (operands, text) => ({
      before: [UNMASK],
      instruction: operands.fill(text.replace('_', ' ')),
    }),
    'outside',
  ),
  // The data decides whether it faults, so that code which was compiled for a good address meets a bad one.
  ...family(
    '{ldr|strb|ldrsh|vldr|vstr|ldrd|strd} {unmapped|unaligned}',
    (operands, name, kind) => {
      const [base, noise] = [operands.claim(), operands.claim()]
      const data = { v: '<s>', d: '<rr>' }[name.match(/^v|d$/)?.[0] ?? ''] ?? '<r>'
      const rarely = [
        `and ${noise}, ${noise}, ${noise}, ror #7`,
        `and ${noise}, #${kind === 'unmapped' ? UNMAPPED_BIT : 3}`,
      ]
      return operands.pointing(base, SCRATCH + SCRATCH_BYTES / 2, {
        before: [UNMASK, ...rarely, `eor ${base}, ${noise}`],
        instruction: operands.fill(`${name}? ${data}, [${base}, #<0..8*4>]`),
      })
    },
    'last',
  ),
  ...family(
    'wfi{.n|.w}',
    (operands, instruction) => {
      const [base, value] = [operands.claim(), operands.claim()]
      const write = (bit) => [`mov.w ${value}, #${bit}`, `str ${value}, [${base}]`]
      return {
        before: [UNMASK, 'cpsid i', ...load(base, ICSR), ...write(PENDSVSET)],
        instruction,
        after: write(PENDSVCLR),
      }
    },
    'outside',
  ),
]
