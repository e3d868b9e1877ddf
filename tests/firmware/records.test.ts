import { describe, expect, it } from 'vitest'
import { hexFile, hexRecord, parse, parseLines, spell, TINY, TINY_HEX, TINY_SREC } from './samples'

const LOADED = [[0x0800_0000, TINY.toString('hex')]]
const utf16 = (text) => Buffer.from(text, 'utf16le')

const FORMS = {
  'LF line ends': (lines) => lines.join('\n') + '\n',
  'CRLF line ends': (lines) => lines.join('\r\n') + '\r\n',
  'CR line ends': (lines) => lines.join('\r'),
  'lower case': (lines) => lines.join('\n').toLowerCase(),
  'blank lines and spaces': (lines) => '\n\n ' + lines.join(' \t\n\n  '),
  comments: (lines) => `; für Rev B\n# two\n${lines.join('\n// three\n')}`,
  'a byte-order mark': (lines) => '\ufeff' + lines.join('\n'),
  'UTF-16 LE': (lines) => utf16('\ufeff' + lines.join('\r\n')),
  'UTF-16 BE': (lines) => utf16('\ufeff' + lines.join('\r\n')).swap16(),
  'UTF-16 LE with no mark': (lines) => utf16(lines.join('\r\n')),
  'UTF-16 BE with no mark': (lines) => utf16(lines.join('\r\n')).swap16(),
  'Ctrl-Z padding': (lines) => lines.join('\r\n') + '\r\n\x1a\x1a\r\n',
  'NUL padding': (lines) => lines.join('\n') + '\0'.repeat(5000),
}

describe.each([
  ['hex', TINY_HEX],
  ['srec', TINY_SREC],
])('%s files', (format, lines) => {
  it.each(Object.keys(FORMS))('load with %s', (form) => {
    const firmware = parse(FORMS[form](lines))
    expect(firmware).toMatchObject({ format, warnings: [] })
    expect(spell(firmware)).toEqual(LOADED)
  })

  it('are refused when cut anywhere', () => {
    const text = lines.join('\n')
    for (let length = 3; length < text.length; length++) {
      expect(() => parse(text.slice(0, length)), `${length}`).toThrow(/truncated|is not an S-record/)
    }
  })

  it.each(['\n', '\r\n', '\r'])('name the line of a bad checksum, with line end %j', (end) => {
    const text = ['', ...lines].join(end).replace('FEE7FEE7', 'FEE7FEE6')
    expect(() => parse(text)).toThrow(/^app, line 3: bad checksum: the record says 0x(78.*0x79|6A.*0x6B)$/)
  })

  it.each([
    [lines[1].replace('FEE7', 'FEG7'), 'line 2: "G" is not a hexadecimal digit'],
    [lines[1] + '00', 'line 2: the record is too long'],
    ['<<<<<<< HEAD', 'line 2: this line is not an'],
    [`${lines[1]}\n${lines[1]}`, 'line 3: overlapping data: address 0x08000000 is given twice'],
  ])('refuse the line %j', (line, message) => {
    expect(() => parseLines(lines.with(1, line))).toThrow(message)
  })
})

describe('Intel HEX', () => {
  it('sorts records, joins neighbours and keeps gaps', () => {
    const text = hexFile([0x080f_fffe, [1, 2]], [0x0800_0004, TINY.subarray(4)], [0x0800_0000, TINY.subarray(0, 4)])
    expect(spell(parse(text))).toEqual([...LOADED, [0x080f_fffe, '0102']])
  })

  it('runs on past 64 KiB from a linear base, and wraps within a segment', () => {
    expect(spell(parse(hexFile([0x0800_ffff, [1, 2]])))).toEqual([[0x0800_ffff, '0102']])
    const lines = [hexRecord(0, 0, TINY), hexRecord(2, 0, [0x10, 0]), hexRecord(0, 0xffff, [1, 2]), ':00000001FF']
    expect(spell(parseLines(lines))).toEqual([...LOADED, [0x0801_0000, '02'], [0x0801_ffff, '01']])
  })

  it('loads joined files and says so', () => {
    const firmware = parseLines([...TINY_HEX, hexFile([0x0800_8000, [7]])])
    expect(spell(firmware)).toEqual([...LOADED, [0x0800_8000, '07']])
    expect(firmware.warnings).toEqual([expect.stringContaining('follow an end record')])
  })

  it.each([
    [hexRecord(6, 0, []), 'line 1: unknown record type 0x06'],
    [hexRecord(4, 0, [8]), 'line 1: an address record holds 2 bytes, not 1'],
    [hexRecord(0, 0, []), 'holds no data'],
  ])('refuses %s', (line, message) => expect(() => parseLines([line, ':00000001FF'])).toThrow(message))
})

describe('S-records', () => {
  it('may close with their count, which must be right', () => {
    expect(spell(parseLines(TINY_SREC.with(2, 'S5030001FB')))).toEqual(LOADED)
    expect(() => parseLines(TINY_SREC.with(2, 'S5030002FA'))).toThrow(
      'line 3: the file counts 2 data records but holds 1',
    )
  })

  it.each([
    ['S4030000FC', 'unknown record type S4'],
    ['S3030000FC', 'too short for an S3 address'],
  ])('refuse %s', (line, message) => expect(() => parseLines(TINY_SREC.with(1, line))).toThrow(message))
})
