/** Arithmetic on times and dates in the BCD layout of RTC_TR and RTC_DR. A field keeps its bits until it next counts. */

export const MINUTE = 60
export const HOUR = 3600
export const DAY = 86_400

const PM = 1 << 22
/** The RTC takes every fourth year, 00 included, for a leap year. */
const FOUR_YEARS = 4 * 365 + 1
const CENTURY = 25 * FOUR_YEARS
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365]

function fromBcd(bcd: number): number {
  return (bcd >> 4) * 10 + (bcd & 15)
}

function toBcd(value: number): number {
  return (Math.floor(value / 10) << 4) | (value % 10)
}

/** A field that is out of range counts on as if it were at its nearest limit. */
function limited(bcd: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, fromBcd(bcd)))
}

function daysBefore(month: number, year: number): number {
  return DAYS_BEFORE_MONTH[month - 1] + (month > 2 && year % 4 === 0 ? 1 : 0)
}

export function secondOfDay(time: number, twelveHour: boolean): number {
  const hours = (time >> 16) & 0x3f
  const hour = twelveHour ? (limited(hours, 0, 12) % 12) + (time & PM ? 12 : 0) : limited(hours, 0, 23)
  return hour * HOUR + limited((time >> 8) & 0x7f, 0, 59) * MINUTE + limited(time & 0x7f, 0, 59)
}

export function timeAfter(time: number, twelveHour: boolean, seconds: number): number {
  if (seconds === 0) return time
  const from = secondOfDay(time, twelveHour)
  const to = from + seconds
  const hour = Math.floor(to / HOUR)
  const low = (toBcd(Math.floor(to / MINUTE) % 60) << 8) | toBcd(to % MINUTE)
  if (hour === Math.floor(from / HOUR)) return (time & 0x7f_0000) | low
  if (!twelveHour) return (toBcd(hour % 24) << 16) | low
  return (hour % 24 >= 12 ? PM : 0) | (toBcd(hour % 12 || 12) << 16) | low
}

/** Days since 1 January of year 00. */
function dayNumber(date: number): number {
  const year = limited((date >> 16) & 0xff, 0, 99)
  const month = limited((date >> 8) & 0x1f, 1, 12)
  const day = limited(date & 0x3f, 0, daysBefore(month + 1, year) - daysBefore(month, year))
  return 365 * year + Math.ceil(year / 4) + daysBefore(month, year) + day - 1
}

/** The weekday is a counter of its own, which the hardware never checks against the date. */
export function dateAfter(date: number, days: number): number {
  if (days === 0) return date
  const number = (dayNumber(date) + days) % CENTURY
  const year = Math.floor((4 * number) / FOUR_YEARS)
  const dayOfYear = number - 365 * year - Math.ceil(year / 4)
  let month = 1 + (dayOfYear >> 5)
  if (dayOfYear >= daysBefore(month + 1, year)) month++
  const weekday = ((((date >> 13) & 7) + days - 1) % 7) + 1
  return (toBcd(year) << 16) | (weekday << 13) | (toBcd(month) << 8) | toBcd(dayOfYear - daysBefore(month, year) + 1)
}

/** Whether the counters could come to this time by counting. Hour 00 passes for 12 in the 12-hour format. */
export function isValidTime(time: number, twelveHour: boolean): boolean {
  const hours = (time >> 16) & 0x3f
  const validHour = (hours & 15) <= 9 && fromBcd(hours) <= (twelveHour ? 12 : 23)
  return validHour && (timeAfter(time, twelveHour, DAY) & 0xffff) === (time & 0xffff)
}

/** The weekday apart. */
export function isValidDate(date: number): boolean {
  return ((dateAfter(date, CENTURY) ^ date) & 0xff_1f3f) === 0
}
