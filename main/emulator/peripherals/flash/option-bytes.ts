/** The user option bits, named as in FLASH_OPTR. */
export interface OptionBytes {
  readonly BOR_LEV: number
  /** False turns entry into that mode into a reset. */
  readonly nRST_STOP: boolean
  readonly nRST_STDBY: boolean
  readonly nRST_SHDW: boolean
  /** False starts the watchdog at reset. */
  readonly IWDG_SW: boolean
  readonly WWDG_SW: boolean
  /** False freezes the IWDG in that mode. */
  readonly IWDG_STOP: boolean
  readonly IWDG_STDBY: boolean
  readonly nBOOT1: boolean
  /** False turns the parity check on. */
  readonly SRAM2_PE: boolean
  /** False erases SRAM2 at each reset. */
  readonly SRAM2_RST: boolean
}
