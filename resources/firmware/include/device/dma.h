/* DMA1 and DMA2. channel[0] is the manual's channel 1. */
#pragma once
#include "bits.h"

typedef struct {
    Register CCR, CNDTR, CPAR, CMAR, reserved;
} DmaChannel;

typedef struct {
    Register ISR, IFCR;
    DmaChannel channel[7];
    Register reserved[5], CSELR;
} Dma;

#define DMA1 ((Dma *)0x40020000)
#define DMA2 ((Dma *)0x40020400)

#define RCC_AHB1ENR_DMA1EN BIT(0)
#define RCC_AHB1ENR_DMA2EN BIT(1)

#define DMA_CCR_EN BIT(0)
#define DMA_CCR_TCIE BIT(1)
#define DMA_CCR_HTIE BIT(2)
#define DMA_CCR_TEIE BIT(3)
#define DMA_CCR_DIR BIT(4)
#define DMA_CCR_CIRC BIT(5)
#define DMA_CCR_PINC BIT(6)
#define DMA_CCR_MINC BIT(7)
#define DMA_CCR_PSIZE BITS(9, 8)
#define DMA_CCR_MSIZE BITS(11, 10)
#define DMA_CCR_PL BITS(13, 12)
#define DMA_CCR_MEM2MEM BIT(14)

/* By channel number, for ISR and IFCR. */
#define DMA_GIF(n) BIT(4 * (n) - 4)
#define DMA_TCIF(n) BIT(4 * (n) - 3)
#define DMA_HTIF(n) BIT(4 * (n) - 2)
#define DMA_TEIF(n) BIT(4 * (n) - 1)

enum { DMA_8_BITS, DMA_16_BITS, DMA_32_BITS };

/* Chooses the request of a channel, numbered from 1. */
static inline void dma_select(Dma *dma, int channel, uint32_t request) {
    SET(dma->CSELR, BITS(4 * channel - 1, 4 * channel - 4), request);
}
