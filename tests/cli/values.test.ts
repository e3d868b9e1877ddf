import { resolve } from 'node:path'
import { describe, expect, it } from 'vitest'
import { defaultSpeed } from '../../main/cli/run'
import { parseDrive, parseDuration, parseSerial, parseSpeed } from '../../main/cli/values'

describe('option values', () => {
  it.each([
    ['2s', 2, 0],
    ['10 ms', 0, 10e9],
    ['1.5µs', 0, 1.5e6],
    ['1.5μs', 0, 1.5e6],
    ['7NS', 0, 7e3],
    ['.1min', 6, 0],
    ['1e-3s', 0, 1e9],
    ['1.1h', 3960, 0],
    ['365d', 31_536_000, 0],
    ['31536000.000000001s', 31_536_000, 1000],
    ['0', 0, 0],
  ])('reads the time %s exactly', (text, seconds, picos) => {
    expect(parseDuration('--for', text)).toEqual({ seconds, picos })
  })

  it.each(['', '2', 's', '.s', '-1s', '1m', '1,5s', '1.2.3s', '2 constructor', '40000d'])(
    'refuses the time "%s"',
    (text) => {
      expect(() => parseDuration('--for', text)).toThrow(/^--for: /)
    },
  )

  it('reads drives, speeds and ends in any case', () => {
    expect(parseDrive('', 'pa05 = 1500 mV @ 1 ms')).toEqual({ pin: 'PA5', level: 1.5, at: { seconds: 0, picos: 1e9 } })
    expect(parseDrive('', 'PC13=Z')).toEqual({ pin: 'PC13', level: 'z', at: { seconds: 0, picos: 0 } })
    expect(['MAX', 'realtime', '0.5', '10x'].map((text) => parseSpeed('', text))).toEqual(['max', 1, 0.5, 10])
    expect(parseSerial('', 'uart2=file:a=b:c')).toMatchObject({ port: 'USART2', end: { path: resolve('a=b:c') } })
    expect(parseSerial('', 'lpuart1=tcp:4000').end).toEqual({ kind: 'tcp', host: '127.0.0.1', port: 4000 })
    expect(parseSerial('', 'UART4=tcp:[::1]:4000').end).toEqual({ kind: 'tcp', host: '::1', port: 4000 })
  })

  it.each([
    [[], false, 'max'],
    [['file:log'], false, 'max'],
    [['stdio'], true, 'max'],
    [['stdio'], false, 1],
    [['file:log', 'pty'], true, 1],
    [['tcp:4000'], true, 1],
  ])('with ends %j and --for %s, the speed is %s', (ends, limited, speed) => {
    const serial = ends.map((end) => parseSerial('', `USART1=${end}`))
    expect(defaultSpeed({ serial, for: limited ? { seconds: 1, picos: 0 } : undefined })).toBe(speed)
  })
})
