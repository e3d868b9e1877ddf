import { expect, test } from 'vitest'
import { Random } from '../cpu/support/random'
import { bootChip } from '../support/chip'

/** The stack, the reset vector and `b .`. */
const SPIN = new Uint8Array(Uint16Array.from([0x8000, 0x2001, 0x0009, 0x0800, 0xe7fe]).buffer)

/** Each field with the number of values to try. */
const SETTINGS = {
  RCC_CR: { MSION: 2, MSIRGSEL: 2, MSIRANGE: 12, HSION: 2, HSIKERON: 2, HSEON: 2, PLLON: 2, PLLSAI1ON: 2 },
  RCC_CFGR: { SW: 4, HPRE: 10, PPRE1: 8, MCOSEL: 8 },
  RCC_PLLCFGR: { PLLSRC: 4, PLLM: 4, PLLREN: 2 },
  RCC_ICSCR: { HSITRIM: 32 },
  RCC_CCIPR: { USART2SEL: 4 },
  RCC_APB1ENR1: { USART2EN: 2, TIM2EN: 2 },
  RCC_CSR: { LSION: 2 },
  RCC_BDCR: { RTCEN: 2 },
  FLASH_ACR: { ICEN: 2, PRFTEN: 2 },
}

test('after any write, going over the whole clock tree and the whole chip again changes no clock and no current', () => {
  const t = bootChip([{ address: 0x0800_0000, data: SPIN }], { package: 'LQFP64' })
  const { system, current } = t.chip
  const random = new Random(1)
  const fields = Object.entries(SETTINGS).flatMap(([register, each]) =>
    Object.entries(each).map(([field, count]) => ({ register, field, count })),
  )
  const state = () => ({
    hertz: [...t.world.clocks.all.values()].map(({ hertz }) => hertz).join(),
    registers: system.rcc.registers.map(({ value }) => value).join(),
    amps: current.amps,
  })
  const seen = new Set()
  const check = () => {
    const before = state()
    system.rcc.update('all')
    system.pwr.changed.emit()
    expect(state()).toEqual(before)
    seen.add(system.rcc.cfgr.SWS)
  }
  t.enable('PWR')
  t.set('PWR_CR1', { DBP: 1 })
  t.set('RCC_BDCR', { RTCSEL: 2 })
  for (let step = 0; step < 2000; step++) {
    const { register, field, count } = random.pick(fields)
    if (step === 1000) t.write('IWDG_KR', 0xcccc)
    else t.set(register, { [field]: random.between(0, count - 1) })
    check()
    t.run(random.pick([1e-6, 2e-4]))
    check()
  }
  expect(seen.size).toBe(4)
})
