import { expect, it } from 'vitest'
import { loadFirmware } from '../../main/firmware/load'
import { bootChip } from '../support/chip'
import { compile } from '../support/firmware'
import { describeWith } from '../support/tools'

const PROLOGUE = `
#include "stm32l476.h"
#include "runtime.h"
#include "clock.h"
static volatile uint16_t results[64], copy[64];
static void set_up(void) {
    RCC->AHB1ENR |= RCC_AHB1ENR_DMA1EN;
    RCC->AHB2ENR |= RCC_AHB2ENR_ADCEN | RCC_AHB2ENR_GPIOAEN;
    GPIOA->ASCR = 1;
}
static void start(int number, volatile void *from, volatile void *to, uint32_t ccr) {
    DmaChannel *channel = &DMA1->channel[number - 1];
    channel->CPAR = (uint32_t)from;
    channel->CMAR = (uint32_t)to;
    channel->CNDTR = 64;
    channel->CCR = ccr | PUT(DMA_CCR_PSIZE, DMA_16_BITS) | PUT(DMA_CCR_MSIZE, DMA_16_BITS) | DMA_CCR_MINC | DMA_CCR_EN;
}`

const WORKING = `${PROLOGUE}
int main(void) {
    clock_80mhz();
    set_up();
    SET(ADC_COMMON->CCR, ADC_CCR_CKMODE, 3);
    adc_power_up(ADC1);
    SET(ADC1->SMPR1, ADC_SMPR1_SMP(5), 6);
    SET(ADC1->SQR1, ADC_SQR1_SQ(1), 5);
    uint32_t sum = 0, turns = 0;
    for (int i = 0; i < 64; i++) {
        ADC1->CR |= ADC_CR_ADSTART;
        while (!(ADC1->ISR & ADC_ISR_EOC)) {}
        sum += ADC1->DR;
    }
    start(1, &ADC1->DR, results, 0);
    ADC1->CFGR |= ADC_CFGR_CONT | ADC_CFGR_DMAEN;
    ADC1->CR |= ADC_CR_ADSTART;
    while (!results[63]) {}
    start(2, results, copy, DMA_CCR_MEM2MEM | DMA_CCR_PINC);
    while (!(DMA1->ISR & DMA_TCIF(2))) turns++;
    printf("%d %d %d", (int)(sum / 64), copy[63], (int)turns);
}`

const MISTAKEN = `${PROLOGUE}
int main(void) {
    set_up();
    start(2, results, (void *)0x30000000, DMA_CCR_MEM2MEM);
    adc_power_up(ADC1);
}`

function run(source, engine) {
  const t = bootChip(loadFirmware(compile(source, { optimise: 1 })), { engine })
  t.drive('PA0', { volts: 1.1 })
  t.run(0.01)
  return t
}

describeWith(['arm-none-eabi-gcc'], 'firmware', () => {
  it('polls, converts by DMA and copies, to the same cycle on both engines', () => {
    const [interpreted, compiled] = ['interpreter', 'jit'].map((engine) => run(WORKING, engine))
    expect(interpreted.output).toMatch(/^1365 1365 [1-9]\d$/)
    expect([compiled.output, compiled.chip.core.cycles]).toEqual([interpreted.output, interpreted.chip.core.cycles])
    expect(compiled.findings()).toEqual([])
  })

  it('is told which function set up a bad transfer, and why its calibration never ends', () => {
    expect(run(MISTAKEN, 'jit').findings()).toMatchObject([
      { id: 'dma-transfer-error', message: expect.stringMatching(/enabled by (main|start).* writing 0x30000000/) },
      { id: 'stuck-polling', message: expect.stringMatching(/ADC1_CR.ADCAL; .*ADCSEL selects no clock/) },
    ])
  })
})
