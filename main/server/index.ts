import { BenchHost, type HostOptions } from '../bench/host'
import { listen, type Server } from './listen'
import { readPages } from './pages'

/** The bench in a browser. Every tab that has the URL shows the same bench. */
export async function serve(options: HostOptions, port: number): Promise<Server> {
  const pages = readPages()
  const host = await BenchHost.create(options)
  try {
    const server = await listen(host, pages, port)
    return { url: server.url, close: () => server.close().finally(() => host.close()) }
  } catch (error) {
    await host.close()
    throw error
  }
}
