/*
 * Waveforms, for the NUCLEO-L476RG, with a wire from PA4 (A2) to PA0 (A0).
 *
 * TIM6 paces both converters at 100 kS/s. The DAC plays a 1 kHz sine on PA4 from a table, and the ADC samples it on
 * PA0 into a ring, each by circular DMA. Beside them TIM3 makes four PWMs at 100 kHz. The core wakes only to measure
 * the half of the ring that has just been filled, and prints the result on the virtual COM port.
 */
#include "clock.h"
#include "terminal.h"

enum { CLOCK_HERTZ = 80000000, SAMPLE_HERTZ = 100000, PWM_HERTZ = 100000 };
enum { FULL_SCALE = 4096, VREF_MILLIVOLTS = 3300, PEAK_MILLIVOLTS = 1000 };
enum { STEPS = 100, HALF_RING = 500, SAMPLES_PER_REPORT = SAMPLE_HERTZ / 4 };
enum { ADC_DMA = 1, DAC_DMA = 3 }; /* channels of DMA1 */

static uint16_t sine[STEPS];
static volatile uint16_t ring[2 * HALF_RING];

typedef struct {
    unsigned samples, lowest, highest, rises;
} Measurement;

static Measurement finished;
static volatile bool ready;

/* Turning a vector by 1/100 of a circle at each step needs no maths library. */
static void fill_sine(void)
{
    const float cos_step = 0.99802673f, sin_step = 0.06279052f;
    float x = (float)PEAK_MILLIVOLTS * FULL_SCALE / VREF_MILLIVOLTS, y = 0;
    for (unsigned i = 0; i < STEPS; i++) {
        sine[i] = (uint16_t)(FULL_SCALE / 2 + y + 0.5f);
        const float turned = x * cos_step - y * sin_step;
        y = x * sin_step + y * cos_step;
        x = turned;
    }
}

static void start_dma(int number, uint32_t request, Register *data, volatile void *memory, unsigned count, uint32_t ccr)
{
    DmaChannel *channel = &DMA1->channel[number - 1];
    dma_select(DMA1, number, request);
    channel->CPAR = (uint32_t)data;
    channel->CMAR = (uint32_t)memory;
    channel->CNDTR = count;
    channel->CCR = ccr | PUT(DMA_CCR_PSIZE, DMA_16_BITS) | PUT(DMA_CCR_MSIZE, DMA_16_BITS) | DMA_CCR_MINC |
                   DMA_CCR_CIRC | DMA_CCR_EN;
}

/* PA4 and PA0 are in analog mode from reset. */
static void start_dac(void)
{
    enum { REQUEST_DAC_CH1 = 6 };
    fill_sine();
    start_dma(DAC_DMA, REQUEST_DAC_CH1, &DAC1->DHR12R1, sine, STEPS, DMA_CCR_DIR);
    DAC1->DHR12R1 = sine[STEPS - 1]; /* A trigger puts out what is there, and only then asks for more. */
    DAC1->CR = PUT(DAC_CR_TSEL1, TSEL_TIM6) | DAC_CR_TEN1 | DAC_CR_DMAEN1 | DAC_CR_EN1;
}

/* Sampling for 247.5 cycles ends 3 us after the trigger, when the DAC has settled. */
static void start_adc(void)
{
    enum { PA0_CHANNEL = 5, REQUEST_ADC1 = 0, TIM6_TRGO = 13, RISING = 1, CYCLES_247 = 6 };
    GPIOA->ASCR |= BIT(0);
    SET(ADC_COMMON->CCR, ADC_CCR_CKMODE, 1);
    adc_power_up(ADC1);
    SET(ADC1->SMPR1, ADC_SMPR1_SMP(PA0_CHANNEL), CYCLES_247);
    ADC1->SQR1 = PUT(ADC_SQR1_SQ(1), PA0_CHANNEL);
    ADC1->CFGR |= PUT(ADC_CFGR_EXTSEL, TIM6_TRGO) | PUT(ADC_CFGR_EXTEN, RISING) | ADC_CFGR_DMACFG | ADC_CFGR_DMAEN;
    start_dma(ADC_DMA, REQUEST_ADC1, &ADC1->DR, ring, 2 * HALF_RING, DMA_CCR_HTIE | DMA_CCR_TCIE);
    nvic_enable(DMA1_Channel1_IRQn);
    ADC1->CR |= ADC_CR_ADSTART;
}

/* 20, 40, 60 and 80 % on PA6, PA7, PB0 and PB1. */
static void start_pwms(void)
{
    enum { PERIOD = CLOCK_HERTZ / PWM_HERTZ, AF_TIM3 = 2 };
    TIM3->ARR = PERIOD - 1;
    for (unsigned channel = 1; channel <= 4; channel++) tim_pwm(TIM3, channel, PERIOD * channel / 5);
    TIM3->EGR = TIM_EGR_UG;
    gpio_alternate(GPIOA, 6, AF_TIM3);
    gpio_alternate(GPIOA, 7, AF_TIM3);
    gpio_alternate(GPIOB, 0, AF_TIM3);
    gpio_alternate(GPIOB, 1, AF_TIM3);
    TIM3->CR1 = TIM_CR1_CEN;
}

static void start_sampling(void)
{
    TIM6->ARR = CLOCK_HERTZ / SAMPLE_HERTZ - 1;
    SET(TIM6->CR2, TIM_CR2_MMS, MMS_UPDATE);
    TIM6->CR1 = TIM_CR1_CEN;
}

/* A rise counts once the signal has gone from below the middle to well above it, so that noise adds none. */
static void measure(const volatile uint16_t *samples)
{
    enum { MIDDLE = FULL_SCALE / 2, HYSTERESIS = 50 };
    static Measurement running = {.lowest = FULL_SCALE};
    static bool above;
    for (unsigned i = 0; i < HALF_RING; i++) {
        const unsigned sample = samples[i];
        if (sample < running.lowest) running.lowest = sample;
        if (sample > running.highest) running.highest = sample;
        if (sample < MIDDLE) above = false;
        if (sample > MIDDLE + HYSTERESIS && !above) {
            above = true;
            running.rises++;
        }
    }
    running.samples += HALF_RING;
    if (running.samples < SAMPLES_PER_REPORT) return;
    finished = running;
    running = (Measurement){.lowest = FULL_SCALE};
    ready = true;
}

void DMA1_Channel1_IRQHandler(void)
{
    const bool second_half = DMA1->ISR & DMA_TCIF(ADC_DMA);
    DMA1->IFCR = DMA_HTIF(ADC_DMA) | DMA_TCIF(ADC_DMA);
    measure(second_half ? ring + HALF_RING : ring);
}

static unsigned millivolts(unsigned code) { return (code * VREF_MILLIVOLTS + FULL_SCALE / 2) / FULL_SCALE; }

int main(void)
{
    clock_80mhz();
    RCC->AHB1ENR |= RCC_AHB1ENR_DMA1EN;
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN | RCC_AHB2ENR_GPIOBEN | RCC_AHB2ENR_ADCEN;
    RCC->APB1ENR1 |= RCC_APB1ENR1_DAC1EN | RCC_APB1ENR1_TIM3EN | RCC_APB1ENR1_TIM6EN;
    terminal_start(GPIOA, 2, 3);
    terminal_printf("A sine goes from the DAC on PA4 to the ADC on PA0.\n");

    start_pwms();
    start_dac();
    start_adc();
    start_sampling();

    for (;;) {
        while (!ready) wfi();
        ready = false;
        terminal_printf("PA0: %u mV peak to peak around %u mV, %u Hz\n", millivolts(finished.highest - finished.lowest),
                        millivolts((finished.highest + finished.lowest) / 2),
                        finished.rises * (SAMPLE_HERTZ / SAMPLES_PER_REPORT));
    }
}
