/* USART, UART and LPUART. */
#pragma once
#include "bits.h"

typedef struct {
    Register CR1, CR2, CR3, BRR, GTPR, RTOR, RQR, ISR, ICR, RDR, TDR;
} Usart;

#define USART1 ((Usart *)0x40013800)
#define USART2 ((Usart *)0x40004400)
#define USART3 ((Usart *)0x40004800)
#define UART4 ((Usart *)0x40004C00)
#define UART5 ((Usart *)0x40005000)
#define LPUART1 ((Usart *)0x40008000)

#define USART_CR1_UE BIT(0)
#define USART_CR1_UESM BIT(1)
#define USART_CR1_RE BIT(2)
#define USART_CR1_TE BIT(3)
#define USART_CR1_IDLEIE BIT(4)
#define USART_CR1_RXNEIE BIT(5)
#define USART_CR1_TCIE BIT(6)
#define USART_CR1_TXEIE BIT(7)
#define USART_CR1_PS BIT(9)
#define USART_CR1_PCE BIT(10)
#define USART_CR1_M0 BIT(12)
#define USART_CR1_OVER8 BIT(15)
#define USART_CR1_M1 BIT(28)

#define USART_CR2_STOP BITS(13, 12)

#define USART_CR3_HDSEL BIT(3)
#define USART_CR3_RTSE BIT(8)
#define USART_CR3_CTSE BIT(9)
#define USART_CR3_OVRDIS BIT(12)
#define USART_CR3_WUS BITS(21, 20)
#define USART_CR3_WUFIE BIT(22)

#define USART_ISR_PE BIT(0)
#define USART_ISR_FE BIT(1)
#define USART_ISR_NE BIT(2)
#define USART_ISR_ORE BIT(3)
#define USART_ISR_IDLE BIT(4)
#define USART_ISR_RXNE BIT(5)
#define USART_ISR_TC BIT(6)
#define USART_ISR_TXE BIT(7)
#define USART_ISR_BUSY BIT(16)
#define USART_ISR_WUF BIT(20)
#define USART_ISR_TEACK BIT(21)
#define USART_ISR_REACK BIT(22)

#define USART_ICR_PECF BIT(0)
#define USART_ICR_FECF BIT(1)
#define USART_ICR_NECF BIT(2)
#define USART_ICR_ORECF BIT(3)
#define USART_ICR_IDLECF BIT(4)
#define USART_ICR_TCCF BIT(6)
#define USART_ICR_WUCF BIT(20)
