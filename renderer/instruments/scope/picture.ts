import type { Palette } from '../../ui/theme'

export interface Caption {
  readonly text: string
  readonly color: string
}

const LINE_HEIGHT = 17
const MARGIN = 8

/** A screen as a PNG, on the theme's background and with lines of text beneath. */
export function pictureOf(screen: HTMLCanvasElement, captions: readonly Caption[], colors: Palette): Promise<Blob> {
  const { clientWidth: width, clientHeight: height } = screen
  const ratio = screen.width / width
  const footer = captions.length * LINE_HEIGHT + 2 * MARGIN
  const canvas = Object.assign(document.createElement('canvas'), {
    width: screen.width,
    height: screen.height + Math.round(footer * ratio),
  })
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D
  pen.scale(ratio, ratio)
  pen.fillStyle = colors.plot
  pen.fillRect(0, 0, width, height)
  pen.drawImage(screen, 0, 0, width, height)
  pen.fillStyle = colors.panel
  pen.fillRect(0, height, width, footer)
  pen.font = `12px ${getComputedStyle(screen).fontFamily}`
  pen.textBaseline = 'middle'
  for (const [i, { text, color }] of captions.entries()) {
    pen.fillStyle = color
    pen.fillText(text, MARGIN, height + MARGIN + (i + 0.5) * LINE_HEIGHT, width - 2 * MARGIN)
  }
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error('The picture could not be made.')))),
  )
}
