export const PORT_LETTERS = ['A', 'B', 'C', 'D', 'E', 'F', 'G', 'H'] as const

/** The bonded pins of ports A to H, as masks. From ST's pin lists for the STM32L476R, V and Z. */
const BONDED = {
  LQFP64: [0xffff, 0xffff, 0xffff, 0x0004, 0, 0, 0, 0x0003],
  LQFP100: [0xffff, 0xffff, 0xffff, 0xffff, 0xffff, 0, 0, 0x0003],
  LQFP144: [0xffff, 0xffff, 0xffff, 0xffff, 0xffff, 0xffff, 0xffff, 0x0003],
}

export type Package = keyof typeof BONDED

/** The die has the same pads in every package. */
export function padCountOf(port: number): number {
  return 32 - Math.clz32(BONDED.LQFP144[port])
}

export function pinName(port: number, bit: number): string {
  return `P${PORT_LETTERS[port]}${bit}`
}

/** The I/O pins of a package, from PA0 up. */
export function pinsOf(name: Package): string[] {
  return BONDED[name].flatMap((mask, port) =>
    Array.from({ length: 16 }, (_, bit) => bit)
      .filter((bit) => mask & (1 << bit))
      .map((bit) => pinName(port, bit)),
  )
}
