import { app, type IpcMainInvokeEvent, protocol, session, type WebContents } from 'electron'
import type { Pages } from '../server/pages'

const SCHEME = 'l4bench'
export const PAGE_URL = `${SCHEME}://window/`

/** Must run before the app is ready. */
export function confineWebContents(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }])
  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }))
    contents.on('will-navigate', (event) => event.preventDefault())
    contents.on('will-attach-webview', (event) => event.preventDefault())
  })
}

/** The page has a scheme of its own, because one loaded from file:// could read any other file. */
export function confineSession(pages: Pages): void {
  session.defaultSession.setPermissionRequestHandler((_contents, _permission, grant) => grant(false))
  session.defaultSession.setPermissionCheckHandler(() => false)
  // The spelling checker would download dictionaries.
  session.defaultSession.setSpellCheckerLanguages([])
  protocol.handle(SCHEME, ({ url }) => {
    const page = pages.get(new URL(url).pathname)
    return page ? new Response(page.body, { headers: page.headers }) : new Response('No such page.', { status: 404 })
  })
}

export function checkSender({ senderFrame }: IpcMainInvokeEvent, contents: WebContents): void {
  if (senderFrame !== contents.mainFrame || senderFrame.url !== PAGE_URL) {
    throw new Error('Only the bench window may use the bench.')
  }
}
