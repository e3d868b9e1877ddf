/* STM32L476xG. To link above a bootloader, pass -Wl,--defsym=FLASH_OFFSET=0x8000 before this script. */
ENTRY(Reset_Handler)

FLASH_OFFSET = DEFINED(FLASH_OFFSET) ? FLASH_OFFSET : 0;

MEMORY
{
    FLASH (rx) : ORIGIN = 0x08000000 + FLASH_OFFSET, LENGTH = 1M - FLASH_OFFSET
    SRAM1 (rwx) : ORIGIN = 0x20000000, LENGTH = 96K
    SRAM2 (rwx) : ORIGIN = 0x10000000, LENGTH = 32K
}

SECTIONS
{
    .vectors : { KEEP(*(.vectors)) } > FLASH
    .text : { *(.text .text.*) *(.rodata .rodata.*) } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH

    .init_array : ALIGN(4)
    {
        __init_array_start = .;
        KEEP(*(SORT(.init_array.*) .init_array))
        __init_array_end = .;
    } > FLASH

    .data : ALIGN(4)
    {
        __data_start = .;
        *(.ramfunc) *(.data .data.*)
        . = ALIGN(4);
        __data_end = .;
    } > SRAM1 AT > FLASH
    __data_load = LOADADDR(.data);

    .bss (NOLOAD) : ALIGN(4)
    {
        __bss_start = .;
        *(.bss .bss.* COMMON)
        . = ALIGN(4);
        __bss_end = .;
    } > SRAM1 AT > SRAM1

    .noinit (NOLOAD) : { *(.noinit) } > SRAM1
    __heap_start = ALIGN(8);
    __stack_top = ORIGIN(SRAM1) + LENGTH(SRAM1);
    __heap_end = __stack_top - 8K;
    ASSERT(__heap_start <= __heap_end, "The variables leave less than 8 KiB of SRAM1 for the stack")

    .sram2 (NOLOAD) : { *(.sram2) } > SRAM2
}
