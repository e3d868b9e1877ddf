import { join } from 'node:path'
import { expect, it } from 'vitest'
import { BOARDS } from '../../main/boards/catalog'
import { SerialCable } from '../../main/boards/parts/serial-cable'
import { sine } from '../../main/emulator/kernel/analog/shape'
import { toShape } from '../../main/emulator/kernel/drive'
import { loadFirmware } from '../../main/firmware/load'
import { RESOURCES } from '../../scripts/toolchain'
import { boot } from '../pins/support'
import { bootChip } from '../support/chip'
import { compile } from '../support/firmware'
import { describeWith } from '../support/tools'

it('the waveforms example measures its own sine, with no findings', () => {
  const board = boot(BOARDS['nucleo-l476rg'], join(RESOURCES, 'examples/waveforms/waveforms.elf'))
  const { chip } = board
  let text = ''
  new SerialCable(board.context, chip.serial.get('USART2'), chip.pins).onData(
    (byte) => (text += String.fromCharCode(byte)),
  )
  board.wires.get('PA0').set({ from: 'PA4' })
  board.runTo(0.26)
  const [swing, middle, hertz] = /(\d+) mV peak to peak around (\d+) mV, (\d+) Hz/.exec(text).slice(1).map(Number)
  expect(Math.abs(swing - 2000)).toBeLessThan(3)
  expect(Math.abs(middle - 1650)).toBeLessThan(3)
  expect(hertz).toBe(1000)
  expect(board.world.findings.all).toEqual([])
}, 60_000)

/** Half of 2.5 V from the DAC, doubled by OPAMP1, is wired to COMP1 as the threshold for PC5. */
const CHAIN = String.raw`
  #include "runtime.h"
  #include "stm32l476.h"
  int main(void) {
    RCC->APB1ENR1 |= RCC_APB1ENR1_DAC1EN | RCC_APB1ENR1_OPAMPEN | RCC_APB1ENR1_TIM2EN;
    RCC->APB2ENR |= RCC_APB2ENR_SYSCFGEN;
    TIM2->CR1 = TIM_CR1_CEN;
    SET(DAC1->MCR, DAC_MCR_MODE1, 3);
    DAC1->DHR12R1 = 2048;
    DAC1->CR = DAC_CR_EN1;
    OPAMP1->CSR = OPAMP_CSR_OPA_RANGE | PUT(OPAMP_CSR_OPAMODE, 2) | PUT(OPAMP_CSR_VM_SEL, 2) | OPAMP_CSR_VP_SEL;
    OPAMP1->CSR |= OPAMP_CSR_OPAEN;
    COMP1->CSR = PUT(COMP_CSR_INMSEL, 6) | COMP_CSR_EN;
    VREFBUF->CSR = VREFBUF_CSR_VRS | VREFBUF_CSR_ENVR;
    while (!(VREFBUF->CSR & VREFBUF_CSR_VRR)) {}
    uint32_t at[6];
    for (unsigned i = 0; i < 6; i++) {
      while (GET(COMP1->CSR, COMP_CSR_VALUE) == i % 2) {}
      at[i] = TIM2->CNT;
    }
    printf("%lu %lu", at[5] - at[4], at[4] - at[2]);
    return 0;
  }`

describeWith(['arm-none-eabi-gcc'], 'firmware that polls the whole chain', () => {
  it('sees the same on both engines: a sine is above half its peak for a third of the time', () => {
    const firmware = loadFirmware(compile(CHAIN))
    const [jit, interpreter] = ['jit', 'interpreter'].map((engine) => {
      const t = bootChip(firmware, { engine })
      t.pin('PA3').connect(t.pin('PB1'))
      t.pin('PC5')
        .driver('source')
        .set(toShape(sine({ hertz: 100, amplitude: 1, offset: 2 })))
      t.run(0.05)
      return { output: t.output, cycles: t.chip.core.cycles, findings: t.findings() }
    })
    expect(jit).toEqual(interpreter)
    const [high, period] = jit.output.split(' ').map(Number)
    expect(Math.abs(period - 40_000)).toBeLessThan(20)
    expect(Math.abs(high - 40_000 / 3)).toBeLessThan(20)
    expect(jit.findings).toEqual([])
  }, 60_000)
})
