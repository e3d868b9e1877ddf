import { spawnSync } from 'node:child_process'
import { expect, it } from 'vitest'
import { compile } from '../support/firmware'
import { describeWith } from '../support/tools'

function runOnQemu(elf) {
  const args = ['-M', 'netduinoplus2', '-nographic', '-semihosting', '-kernel', elf]
  const { status, stderr } = spawnSync('qemu-system-arm', args, { encoding: 'utf8', timeout: 60_000 })
  return { status, output: stderr }
}

const PROGRAM = String.raw`
  #include "runtime.h"
  #include "stm32l476.h"
  volatile int initialised = -42, constructed;
  volatile float half = 0.5f;
  __attribute__((constructor)) static void construct(void) { constructed = 7; }
  RAM_FUNCTION static int twice(int n) { return 2 * n; }
  void USART2_IRQHandler(void) { puts("interrupt"); }
  int main(void) {
    nvic_enable(USART2_IRQn);
    nvic_pend(USART2_IRQn);
    barrier();
    printf("%d|%5d|%-5d|%05d|%u|%08X|%lx|%p|", initialised, 42, 42, -42, -1u, 0xBEEF, 255ul, (void *)SCB);
    printf("%4s|%c|%%|%d|%d|%p\n", "ab", 'c', -2147483647 - 1, (int)(half * 10), (void *)&SCB->CPACR);
    return twice(constructed);
  }`

describeWith(['arm-none-eabi-gcc', 'qemu-system-arm'], 'the C kit', () => {
  it.each(['kit', 'newlib'])('starts, prints and exits on QEMU with the %s runtime', (runtime) => {
    expect(runOnQemu(compile(PROGRAM, { runtime }))).toEqual({
      status: 14,
      output: 'interrupt\n-42|   42|42   |-0042|4294967295|0000BEEF|ff|0xe000ed00|  ab|c|%|-2147483648|5|0xe000ed88\n',
    })
  })

  it("passes on the compiler's messages", () => {
    expect(() => compile('int main(void) { return missing; }')).toThrow(/main\.c:1.*missing/)
  })
})
