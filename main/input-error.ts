/** A fault in what the user gave us. It is shown as one line with no stack trace, and exits with status 2. */
export class InputError extends Error {
  override readonly name = 'InputError'

  /** `subject` is the file or option at fault; `line` counts from 1. */
  constructor(
    readonly subject: string,
    readonly reason: string,
    readonly line?: number,
  ) {
    super(`${subject}${line === undefined ? '' : `, line ${line}`}: ${reason}`)
  }
}
