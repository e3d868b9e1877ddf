import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { compile } from '../support/firmware'
import { describeWith } from '../support/tools'
import { build, GCC } from './support/build'
import { ENGINES, Machine } from './support/machine'
import { QEMU, runOnQemu } from './support/qemu'

const program = (body) =>
  build({
    'main.c': `
      #include "harness.h"
      #define CALL(operation, ...) semihost(operation, (uint32_t[]){__VA_ARGS__})
      #define TEXT(text) (uint32_t)text
      enum { OPEN = 1, CLOSE, WRITEC, WRITE0, WRITE, READ, ISTTY = 9, REMOVE = 14, RENAME, CLOCK, SYSTEM = 18, EXIT = 24 };
      int main(void) { ${body}; }`,
  })

const resultOf = ({ output, code }) => ({ output: output.toString('latin1'), code })

/** newlib's own start-up code, which asks the host for its heap, its command line and its standard streams. */
const RDIMON = `
  #include <stdio.h>
  #include <stdlib.h>
  extern void _start(void);
  void Reset_Handler(void) {
    *(volatile unsigned *)0xE000ED88 = 0xf << 20;
    extern unsigned __data_load[], __data_start[], __data_end[];
    for (volatile unsigned *to = __data_start; to < __data_end; to++) *to = __data_load[to - __data_start];
    _start();
  }
  __attribute__((section(".vectors"), used)) const void *const vectors[] = {(void *)0x20018000, Reset_Handler};
  void _init(void) {}
  void _fini(void) {}
  int main(void) {
    printf("%s %.2f %d\\n", "rdimon", 1.5, malloc(1000) != NULL);
    fprintf(stderr, "%d\\n", fopen("notes.txt", "r") == NULL);
    return 7;
  }`

describeWith([GCC, QEMU], 'semihosting agrees with QEMU', () => {
  it.each([
    ['characters and strings', 'semihost(WRITEC, "ab"); semihost(WRITE0, "cd\\n"); semihost(WRITE0, "")', 'acd\n', 0],
    ['any bytes to the console', 'return CALL(WRITE, open_console(), TEXT("\\0\\xff\\r\\n"), 4)', '\0\xff\r\n', 0],
    ['an exit code', 'exit(42)', '', 42],
    ['a normal exit', 'semihost(EXIT, (void *)0x20026); puts("after")', '', 0],
    ['an exit for a run-time error', 'semihost(EXIT, (void *)0x20023)', '', 1],
    ['a call from unprivileged code', 'MSR(control, 1); puts("user")', 'user\n', 0],
  ])('%s', (_, body, output, code) => {
    const elf = program(body)
    expect(resultOf(runOnQemu(elf))).toEqual({ output, code })
    for (const engine of ENGINES) expect(resultOf(new Machine(elf, engine).run()), engine).toEqual({ output, code })
  })
})

describeWith([GCC], 'semihosting', () => {
  describe.each(ENGINES)('%s', (engine) => {
    const run = (body) => resultOf(new Machine(program(body), engine).run())

    it('gives no access to files or commands of the host', () => {
      const calls = [
        'CALL(OPEN, TEXT("package.json"), 0, 12)',
        'CALL(OPEN, TEXT("no-such-file"), 4, 12)',
        'CALL(REMOVE, TEXT("no-such-file"), 12)',
        'CALL(RENAME, TEXT("no-such-file"), 12, TEXT("nor-this"), 8)',
        'CALL(SYSTEM, TEXT("true"), 4)',
      ]
      expect(run(calls.map((call) => `printf("%d ", ${call})`).join(';'))).toEqual({ output: '-1 '.repeat(5), code: 0 })
    })

    it('goes on after an unknown operation, a wild pointer and an absurd length', () => {
      const { output, code } = run(`
        semihost(0x77, 0); semihost(WRITE0, (void *)0x30000000); semihost(WRITE, (void *)0x30000000);
        CALL(WRITE, open_console(), 0x20017ffc, 0xffffffff); puts("alive")`)
      expect(output).toMatch(/^.{0,4}alive\n$/s)
      expect(code).toBe(0)
    })

    it('tells virtual time', () => {
      expect(run('systick_start(4000000); disable_interrupts(); wfi(); return semihost(CLOCK, 0)').code).toBe(5)
    })

    it("starts newlib's rdimon", () => {
      const symbols = '__bss_start__=__bss_start __bss_end__=__bss_end end=__heap_start __end__=__heap_start'
      const flags = [
        ...symbols.split(' ').map((definition) => `-Wl,--defsym=${definition}`),
        '-Wl,-u,printf,-u,fprintf,-u,fopen,-u,malloc',
        '-Wl,-l:rdimon-crt0.o,--start-group,-lc,-lrdimon,-lgcc,--end-group',
      ]
      const elf = readFileSync(compile(RDIMON, { runtime: 'none', flags }))
      expect(resultOf(new Machine(elf, engine).run())).toEqual({ output: 'rdimon 1.50 1\n1\n', code: 7 })
    })
  })
})
