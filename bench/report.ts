export function median (values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[Math.floor((sorted.length - 1) / 2)]! + sorted[Math.floor(sorted.length / 2)]!) / 2
}

/** The median, then the lowest and the highest. */
export function spread (values: number[], digits: number, unit: string): string {
  const range = `${Math.min(...values).toFixed(digits)}–${Math.max(...values).toFixed(digits)}`
  return `${median(values).toFixed(digits)}${unit} (${range})`
}

export function printTable (title: string, head: string[], rows: string[][]): void {
  console.log(`\n### ${title}\n`)
  for (const cells of [head, head.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`)
}

/** On standard error, so that the results can be piped. */
export function progress (text: string): void {
  console.error(text)
}
