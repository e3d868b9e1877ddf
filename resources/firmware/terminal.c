#include "terminal.h"

#include "clock.h"
#include "runtime.h"

enum { BAUD = 115200, HSI16_HERTZ = 16000000, AF_USART2 = 7, DELETE = 0x7F };

/* One side only puts and the other only takes, so no lock is needed. The indices wrap by overflowing. */
typedef volatile struct {
    char bytes[256];
    uint8_t head, tail;
} Queue;

static Queue received, to_send;

static bool is_empty(Queue *queue) { return queue->head == queue->tail; }
static bool is_full(Queue *queue) { return (uint8_t)(queue->head + 1) == queue->tail; }

static void put(Queue *queue, char byte)
{
    queue->bytes[queue->head] = byte;
    queue->head++;
}

static char take(Queue *queue)
{
    char byte = queue->bytes[queue->tail];
    queue->tail++;
    return byte;
}

void terminal_start(Gpio *port, unsigned tx_pin, unsigned rx_pin)
{
    /* On HSI16 the baud rate stays right whatever the system clock does. */
    clock_start_hsi16();
    SET(RCC->CCIPR, RCC_CCIPR_USART2SEL, USARTSEL_HSI16);
    RCC->APB1ENR1 |= RCC_APB1ENR1_USART2EN;

    gpio_pull(port, tx_pin, PULL_UP);
    gpio_pull(port, rx_pin, PULL_UP);
    gpio_alternate(port, tx_pin, AF_USART2);
    gpio_alternate(port, rx_pin, AF_USART2);

    USART2->BRR = (HSI16_HERTZ + BAUD / 2) / BAUD;
    USART2->CR1 = USART_CR1_TE | USART_CR1_RE | USART_CR1_RXNEIE | USART_CR1_UE;
    nvic_enable(USART2_IRQn);
}

void USART2_IRQHandler(void)
{
    uint32_t status = USART2->ISR;
    if (status & USART_ISR_ORE) USART2->ICR = USART_ICR_ORECF;
    if (status & USART_ISR_RXNE) {
        char byte = USART2->RDR;
        if (!is_full(&received)) put(&received, byte);
    }
    if (status & USART_ISR_TXE) {
        if (is_empty(&to_send)) USART2->CR1 &= ~USART_CR1_TXEIE;
        else USART2->TDR = take(&to_send);
    }
}

/* WFI also wakes for a masked interrupt, so masking closes the gap between the test and the sleep. */
static void sleep_if(bool (*condition)(Queue *), Queue *queue)
{
    disable_interrupts();
    if (condition(queue)) wfi();
    enable_interrupts();
}

static void send(char character)
{
    if (character == '\n') send('\r');
    while (is_full(&to_send)) sleep_if(is_full, &to_send);
    put(&to_send, character);
    USART2->CR1 |= USART_CR1_TXEIE;
}

void terminal_printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vformat(send, format, arguments);
    va_end(arguments);
}

char *terminal_line(void)
{
    static char line[80], previous;
    static unsigned length;
    while (!is_empty(&received)) {
        char key = take(&received);
        bool ends_line = key == '\r' || (key == '\n' && previous != '\r');
        previous = key;
        if (ends_line) {
            send('\n');
            line[length] = '\0';
            length = 0;
            return line;
        }
        if ((key == '\b' || key == DELETE) && length > 0) {
            length--;
            terminal_printf("\b \b");
        } else if (key >= ' ' && key < DELETE && length < sizeof line - 1) {
            line[length++] = key;
            send(key);
        }
    }
    return NULL;
}

void terminal_idle(void) { sleep_if(is_empty, &received); }

void terminal_flush(void)
{
    while (!is_empty(&to_send) || !(USART2->ISR & USART_ISR_TC)) {}
}
