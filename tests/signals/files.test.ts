import { describe, expect, it } from 'vitest'
import { readCsv } from '../../main/stimulus/csv'
import { parseStimulus } from '../../main/stimulus/stimulus'
import { readWav } from '../../main/stimulus/wav'

const CLEAN = 'seconds,volts\n0,0.5\n0.001,1.25\n0.0025,3\n'
const csv = (text, options = {}) => readCsv('in.csv', Buffer.from(text), { pin: 'PA0', ...options })

describe('a stimulus CSV', () => {
  it.each([
    ['clean', CLEAN],
    ['with no header', '0,0.5\n1e-3,1.25\n2.5E-03,3'],
    ['with semicolons and decimal commas', 'Zeit;Spannung\r\n0;0,5\r\n0,001;1,250\r\n0,0025;3\r\n'],
    ['with tabs and old line ends', 't\tU\r0\t0,5\r0,001\t1,25\r0,0025\t3\r'],
    ['in aligned columns', ' time (ms)   U [V]\n  0    0,5\n  1    1,25\n  2,5  3\n'],
    ['with quoted decimal commas', '"t", "U"\n"0", "0,5"\n"0,001", "1,25"\n"0,0025", "3"'],
    ['with a title, comments and gaps', `Run 12, 2024-03-01\n,\n# by hand\n${CLEAN.replace('5\n', '5,\n\n')}`],
    ['with units in the header', 'time_us;U (mV)\n0;500\n1.000,0;1.250\n2.500;3.000'],
    ['with a row of units, from before the trigger', 'x-axis,1\n(ms),(V)\n-1,0.5\n0,1.25\n1.5,3'],
    ['with units in the cells', '0 s,500 mV\n1ms,1.25V\n2500 µs,3 V'],
    ['with an index, notes and other pins', ',time,PA1,PA0,note\n0,0,2,0.5,a\n1,0.001,2,1.25,\n2,0.0025,2,3,"b,\nc"'],
    ['in full-width characters', 't（ms）,U\n０,0.5\n1,1.25\n2.5,３'],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['in big-endian UTF-16', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['in a legacy code page', Buffer.from('t (µs);U\n0;0,5\n1000;1,25\n2500;3', 'latin1')],
  ])('reads the same %s', (_, text) => {
    const { picos, values } = csv(text)
    expect([...picos, ...values]).toEqual([0, 1e9, 2.5e9, 0.5, 1.25, 3])
  })

  it('takes a column by name or number, and one without times at a rate', () => {
    const two = 't,a,b (mV)\n0,1,2000'
    expect(['b', '2', '1'].map((channel) => csv(two, { channel }).values[0])).toEqual([2, 2, 1])
    expect([...csv('U\n0,5\n1,25', { hertz: 10 }).values]).toEqual([0.5, 1.25])
    expect([...csv('t,U\n0,1\n1,2', { hertz: 10 }).values]).toEqual([1, 2])
  })

  it.each([
    ['t,U\n0,1\n\n1,abc', 'line 4: "abc" is not a voltage'],
    ['t,U\n0,1\n1,', 'line 3: the voltage is missing'],
    ['t,U\nO.0,1\n1,2', 'line 2: "O.0" is not a time'],
    ['t,U\n#REF!,1\n1,2', 'line 2: "#REF!" is not a time'],
    ['t,U\n0,1\n2,1\n1,1', 'line 4: the time falls from 2 to 1'],
    ['t,U\n0,0,5\n1,1,5', 'line 2: there are 3 cells, not 2'],
    ['t;U\n0;0,5\n1;1.5', 'line 3: "1.5" has "." as its decimal mark, but line 2 has ","'],
    ['ms;mV\n0;500\n1;1,250', 'line 3: the comma in "1,250" may mark decimals or thousands'],
    ['t,a,b\n0,1,2', 'line 1: there are several columns of values; choose a channel from a, b'],
    ['t,I (mA)\n0,1', 'line 1: "I (mA)" does not name a unit of voltage'],
    ['t,U\n0,1\n1,"2', 'line 3: a quotation mark is not closed'],
    ['1.5\n2.5', 'line 1: there is one column'],
    ['t,U\n', 'it has no rows of numbers'],
    ['t,U\n0,1\n1,12\n2,3', 'line 3: 12 V is outside what a pin can take'],
  ])('refuses %j', (text, message) => {
    expect(() => parseStimulus('PA0', { kind: 'file', path: 'in.csv', loop: false }, Buffer.from(text))).toThrow(
      message,
    )
  })
})

/** Two channels at 8 kHz, laid out by hand: silence on the left, and -1, 0 and 0.5 on the right. */
function wav(bits, format, extensible = false) {
  const size = bits / 8
  const data = Buffer.alloc(6 * size)
  for (const [i, value] of [0, -1, 0, 0, 0, 0.5].entries()) {
    if (format === 3) data[size === 4 ? 'writeFloatLE' : 'writeDoubleLE'](value, i * size)
    else if (size === 1) data[i] = 128 + value * 128
    else data.writeIntLE(value * 2 ** (bits - 1), i * size, size)
  }
  const words = (...values) => Buffer.from(Uint16Array.from(values).buffer)
  const chunk = (id, ...parts) => Buffer.concat([Buffer.from(id), words(Buffer.concat(parts).length, 0), ...parts])
  const more = extensible ? [22, bits, 3, 0, format, 0, 0, 0x10, 0x80, 0xaa00, 0x3800, 0x719b] : []
  const fmt = words(
    extensible ? 0xfffe : format,
    2,
    8000,
    0,
    (16_000 * size) & 0xffff,
    size >> 3,
    2 * size,
    bits,
    ...more,
  )
  return chunk('RIFF', Buffer.from('WAVE'), chunk('fmt ', fmt), chunk('data', data))
}

describe('a stimulus WAV', () => {
  it.each([
    [8, 1],
    [16, 1],
    [24, 1],
    [32, 1],
    [32, 3],
    [64, 3],
    [24, 1, true],
    [32, 3, true],
  ])('reads %d bits of format %d', (bits, format, extensible = false) => {
    const { values, hertz } = readWav('in.wav', wav(bits, format, extensible), 'right')
    expect([hertz, ...values]).toEqual([8000, -1, 0, 0.5])
  })

  it('spans 0 to 3.3 V from its first channel, unless told otherwise', () => {
    const read = (more) => parseStimulus('PA0', { kind: 'file', path: 'in.wav', loop: true, ...more }, wav(16, 1))
    expect(read({})).toMatchObject({ gain: 1.65, offset: 1.65, rate: 8000, samples: { lap: 3, stepped: false } })
    expect(() => read({ channel: '2', offset: 0 })).toThrow('-1.65 V is outside')
  })

  it('says what is wrong with one', () => {
    expect(() => readWav('in.wav', wav(16, 1), '3')).toThrow('it has no channel 3; choose from 1 to 2')
    expect(() => readWav('in.wav', wav(16, 1).subarray(0, -4))).toThrow('it is cut short: 8 of 12 bytes')
    expect(() => readWav('in.wav', wav(8, 7))).toThrow('save it as little-endian PCM')
    expect(() => readWav('in.wav', wav(16, 1).subarray(0, 20))).toThrow('in.wav: this is not a WAV file')
  })
})
