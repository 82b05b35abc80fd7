import { fieldErrors, hasType, readProblem, type ReceivedProblem } from 'fastify-problem-json/client'
import type { OutOfStock, ProductRetired } from '../problems'

const form = document.querySelector('form')!
const product = form.querySelector<HTMLInputElement>('#product')!
const quantity = form.querySelector<HTMLInputElement>('#quantity')!
const outcome = form.querySelector('output')!

form.addEventListener('submit', (event) => {
  event.preventDefault()
  placeOrder().catch(() => show({}, 'The shop cannot be reached.'))
})

async function placeOrder (): Promise<void> {
  const order = { product: product.value || undefined, quantity: quantity.value || undefined }
  const response = await fetch('/orders', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(order)
  })
  if (response.ok) return show({}, `Thank you. Your order has the number ${(await response.json()).id}.`)

  const problem = await readProblem(response)
  const messages = messagesOf(problem)
  const isExplained = Object.keys(messages).length > 0
  show(messages, isExplained ? '' : problem?.detail ?? 'The order could not be placed.')
}

function messagesOf (problem: ReceivedProblem | undefined): Record<string, string[]> {
  if (hasType<typeof OutOfStock>(problem, '/problems/out-of-stock')) {
    return { quantity: [`only ${problem.available} left`] }
  }
  if (hasType<typeof ProductRetired>(problem, '/problems/product-retired')) {
    return { product: [`no longer sold: try the ${problem.successor}`] }
  }
  return fieldErrors(problem)
}

function show (messagesByField: Record<string, string[]>, summary: string): void {
  for (const input of [product, quantity]) {
    const messages = messagesByField[input.id] ?? []
    input.setAttribute('aria-invalid', String(messages.length > 0))
    form.querySelector(`#${input.id}-message`)!.textContent = messages.join(', ')
  }
  outcome.textContent = summary
  form.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus()
}
