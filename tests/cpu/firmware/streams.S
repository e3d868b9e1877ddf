/* The frame around generated instruction streams, which follow this file. They run in Thread mode on the PSP. */
  .syntax unified
  .thumb
  .fpu fpv5-d16 /* The assembler wrongly denies FPv4-SP the moves to and from half a double register. */

  .macro constant register, value
  movw \register, #:lower16:\value
  movt \register, #:upper16:\value
  .endm

  .macro begin salt, floats, fpscr_bits
  constant r0, \salt
  constant r1, \floats
  constant r2, \fpscr_bits
  bl prepare
  .endm

  .macro end
  push {lr}
  bl dump
  .endm

  .data
  .balign 4
round: .word 0
write_request: .word 0, SCRATCH, SCRATCH_BYTES + 4 * (7 + 32 + 14)

  .text
  .macro scramble register
  mul \register, \register, r4
  eor \register, \register, \register, lsr #15
  .endm

/* Fills the scratch area, s0-s31, FPSCR, APSR and the core registers. */
  .thumb_func
prepare:
  push {lr}
  ldr r3, =round
  ldr r3, [r3]
  ldr r4, =0x9e3779b1
  mla r0, r3, r4, r0
  scramble r0
  scramble r0
  ldr r5, =integers
  ldr r6, =SCRATCH
  ubfx r3, r0, #21, #11
  add r3, r5, r3, lsl #2
  add r12, r6, #SCRATCH_BYTES
1:
  vldm r3!, {s0-s7}
  vstm r6!, {s0-s7}
  cmp r6, r12
  bne 1b
  ubfx r3, r0, #11, #10
  add r3, r3, r3, lsl #1
  add r1, r1, r3, lsl #2
  vldm r1, {s0-s31}
  ubfx r3, r0, #0, #11
  scramble r0
  ands r2, r0
  vmsr fpscr, r2
  scramble r0
  msr apsr_nzcvqg, r0
  add r0, r5, r3, lsl #2
  ldm r0, {r0-r12, lr}
  pop {pc}

/* Prints the scratch area and every register, in the order that streams/compare.ts names them. */
  .thumb_func
dump:
  push {r0-r12}
  mrs r0, apsr
  vmrs r1, fpscr
  mov r2, sp
  mrs r3, primask
  mrs r4, basepri
  mrs r5, faultmask
  mrs r6, control
  ldr r12, =SCRATCH + SCRATCH_BYTES
  stm r12!, {r0-r6}
  vstm r12!, {s0-s31}
  pop {r0-r6}
  stm r12!, {r0-r6}
  pop {r0-r6}
  stm r12, {r0-r6}
  movs r0, #0
  msr basepri, r0
  cpsie if
  movs r0, #5 /* SYS_WRITE */
  ldr r1, =write_request
  bkpt 0xab
  bx lr

/* Notes an exception in the scratch area. A faulting instruction, which is last in any IT block, is skipped. */
  .thumb_func
trap:
  mrs r0, psp
  ldrd r1, r2, [r0, #24]
  ldr r12, =0xe000ed28 /* CFSR */
  ldr r3, [r12]
  str r3, [r12]
  ldr r12, =SCRATCH + SCRATCH_BYTES - 16
  stm r12, {r1-r3, lr}
  cbz r3, 1f
  ldrh r3, [r1], #2
  cmp r3, #0xe800
  it hs
  addhs r1, #2
  bic r2, #0x06000000
  bic r2, #0xfc00
  strd r1, r2, [r0, #24]
1:
  bx lr

  .thumb_func
next_round:
  ldr r0, =round
  ldr r1, [r0]
  adds r1, #1
  str r1, [r0]
  ldr r2, =ROUNDS
  cmp r1, r2
  blo first_stream
  ldr r0, =SCRATCH - 4096
  mov r1, #8192
  bl print_checksum
  movs r0, #0
  bl exit

  .global main
  .thumb_func
main:
  bl open_console
  ldr r1, =write_request
  str r0, [r1]
  ldr r0, =vector_table
  ldr r1, =trap
  str r1, [r0, #4 * 3] /* HardFault */
  str r1, [r0, #4 * 11] /* SVCall */
  ldr r0, =STACK
  msr psp, r0
  movs r0, #2
  msr control, r0
  isb
  b first_stream
  .ltorg

first_stream:
