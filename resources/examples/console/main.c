/*
 * Console, for the NUCLEO-L476RG.
 *
 * A shell on the virtual COM port. The USART's interrupt moves each character (see terminal.c in the kit), and the
 * core sleeps in between. To add a command, write a function and give it a row in `commands`.
 */
#include "clock.h"
#include "runtime.h"
#include "terminal.h"

enum { LED = 5 /* PA5 */, BUTTON = 13 /* PC13, low while pressed */ };

/* The device signature, written at the factory. */
#define UNIQUE_ID ((const uint32_t *)0x1FFF7590)
#define FLASH_KIB (*(const uint16_t *)0x1FFF75E0)

static volatile uint32_t hundredths;

void SysTick_Handler(void) { hundredths++; }

static bool parse_hex(const char *text, uint32_t *value)
{
    if (text[0] == '0' && text[1] == 'x') text += 2;
    if (!*text || strlen(text) > 8) return false;
    for (*value = 0; *text; text++) {
        char lower = *text | 0x20;
        if (*text >= '0' && *text <= '9') *value = *value << 4 | (*text - '0');
        else if (lower >= 'a' && lower <= 'f') *value = *value << 4 | (lower - 'a' + 10);
        else return false;
    }
    return true;
}

static void echo(const char *text) { terminal_printf("%s\n", text); }

static void led(const char *state)
{
    if (!strcmp(state, "on")) gpio_write(GPIOA, LED, true);
    else if (!strcmp(state, "off")) gpio_write(GPIOA, LED, false);
    terminal_printf("The LED is %s\n", GPIOA->ODR & BIT(LED) ? "on" : "off");
}

static void button(const char *) { terminal_printf("The button is %s\n", gpio_read(GPIOC, BUTTON) ? "up" : "down"); }

static void uptime(const char *)
{
    uint32_t now = hundredths;
    terminal_printf("%lu.%02lu s\n", now / 100, now % 100);
}

static void id(const char *)
{
    terminal_printf("Core %08lX, %u KiB of flash\n", SCB->CPUID, FLASH_KIB);
    terminal_printf("Unique ID %08lX %08lX %08lX\n", UNIQUE_ID[2], UNIQUE_ID[1], UNIQUE_ID[0]);
}

/* An address where nothing answers ends in a HardFault, as on a board. */
static void peek(const char *text)
{
    uint32_t address;
    if (parse_hex(text, &address) && address % 4 == 0) terminal_printf("%08lX: %08lX\n", address, *(Register *)address);
    else terminal_printf("Give the hex address of a word, as in: peek 40021000\n");
}

static void reset(const char *)
{
    terminal_flush();
    system_reset();
}

static void help(const char *);

static const struct {
    const char *name, *summary;
    void (*run)(const char *argument);
} commands[] = {
    {"help", "list the commands", help},
    {"echo", "TEXT: print it", echo},
    {"led", "on|off: switch the green LED", led},
    {"button", "read the blue button", button},
    {"uptime", "show the time since reset", uptime},
    {"id", "show the device signature", id},
    {"peek", "ADDRESS: read a word", peek},
    {"reset", "restart the chip", reset},
};
enum { COMMAND_COUNT = sizeof commands / sizeof *commands };

static void help(const char *)
{
    for (unsigned i = 0; i < COMMAND_COUNT; i++) terminal_printf("  %-8s%s\n", commands[i].name, commands[i].summary);
}

static void run(char *line)
{
    while (*line == ' ') line++;
    if (!*line) return;
    char *argument = line;
    while (*argument && *argument != ' ') argument++;
    while (*argument == ' ') *argument++ = '\0';

    for (unsigned i = 0; i < COMMAND_COUNT; i++) {
        if (strcmp(line, commands[i].name)) continue;
        commands[i].run(argument);
        return;
    }
    terminal_printf("No command \"%s\". Try help.\n", line);
}

int main(void)
{
    clock_start_hsi16();
    clock_select(SW_HSI16);
    systick_start(16000000 / 100);
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN | RCC_AHB2ENR_GPIOCEN;
    gpio_mode(GPIOA, LED, MODE_OUTPUT);
    gpio_mode(GPIOC, BUTTON, MODE_INPUT);

    terminal_start(GPIOA, 2, 3);
    terminal_printf("Console, after a %s reset. Try help.\n", RCC->CSR & RCC_CSR_SFTRSTF ? "software" : "hardware");
    RCC->CSR |= RCC_CSR_RMVF;

    for (;;) {
        terminal_printf("> ");
        char *line;
        while (!(line = terminal_line())) terminal_idle();
        run(line);
    }
}
