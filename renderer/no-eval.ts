import { z } from 'zod'

// Zod tries `new Function` when its first schema is made, which the content security policy reports as a violation.
z.config({ jitless: true })
