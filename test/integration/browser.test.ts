import { execSync } from 'node:child_process'
import { chromium } from 'playwright-core'
import t from 'tap'
import { buildApp } from '../../examples/orders/app'

const MARKUP = '<img src=x onerror="document.title=1">'

async function open (t) {
  const app = await buildApp({ forceCloseConnections: true })
  app.get('/hostile', async (_request, reply) =>
    reply.conflict(MARKUP, { extensions: { [MARKUP]: ['x'.repeat(500)] } })
  )
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execSync('command -v chromium').toString().trim()
  })
  t.teardown(() => Promise.all([browser.close(), app.close()]))
  return { origin, browser }
}

t.test('the pages, in Chromium', async (t) => {
  const { origin, browser } = await open(t)

  for (const [colorScheme, background] of [['light', 'rgb(255, 255, 255)'], ['dark', 'rgb(20, 24, 29)']]) {
    const page = await browser.newPage({ colorScheme, viewport: { width: 360, height: 640 } })
    const violations = []
    page.on('console', (message) => /Content Security Policy/i.test(message.text()) && violations.push(message.text()))
    const check = async (heading) => {
      t.equal(await page.textContent('h1'), heading)
      t.equal(
        await page.evaluate('getComputedStyle(document.body).backgroundColor'),
        background,
        'the policy lets the style through'
      )
      t.equal(await page.evaluate('document.documentElement.scrollWidth'), 360, 'it fits a phone')
      t.equal(await page.locator('script, img').count(), 0)
    }

    await page.goto(`${origin}/problems`)
    await check('Problem types')
    await page.click('text=There is not enough stock.')
    await page.waitForURL('**/problems/out-of-stock')
    await check('There is not enough stock.')
    t.match(await page.textContent('table'), 'How many can be ordered now.')
    t.equal((await page.goto(`${origin}/hostile`)).status(), 409)
    await check('Conflict')
    t.match(await page.textContent('main'), MARKUP)
    t.strictSame(violations, [])
  }

  const page = await browser.newPage()
  await page.goto(`${origin}/docs`)
  await page.click('text=Place an order')
  t.match(
    await page.textContent('tr[data-code="409"]'),
    /There is not enough stock[^]*application\/problem\+json/,
    'Swagger UI'
  )
})

t.test('the order form, in Chromium', async (t) => {
  const { origin, browser } = await open(t)
  const page = await browser.newPage({ viewport: { width: 360, height: 640 } })
  page.on('pageerror', (error) => t.fail(error.message))
  await page.goto(origin)
  const shown = () => page.locator('#product-message, #quantity-message, output').allTextContents()

  const orders = [
    ['', '0', ['is required', 'must be at least 1', '']],
    ['teapot', MARKUP, ['', 'must be a whole number', '']],
    ['teapot', '9', ['', 'only 3 left', '']],
    ['samovar', '1', ['no longer sold: try the teapot', '', '']],
    ['kettle', '1', ['', '', 'We have no such product']],
    ['teapot', '1', ['', '', 'Thank you. Your order has the number 2.']]
  ]
  for (const [product, quantity, expected] of orders) {
    await page.fill('#product', product)
    await page.fill('#quantity', quantity)
    await page.click('button')
    await page.getByText(expected.find(Boolean), { exact: true }).waitFor()
    t.strictSame(await shown(), expected)
    t.equal(await page.evaluate('document.documentElement.scrollWidth'), 360, 'it fits a phone')
  }
})
