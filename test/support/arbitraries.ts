import fc from 'fast-check'

export const checkProperty = (t, arbitrary, predicate) =>
  t.resolves(fc.assert(fc.asyncProperty(arbitrary, predicate), { seed: 9457, numRuns: 200 }))

export const anyText = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'/~01%#?<>&"\\ _x:\r\n\0', '\ud800', '\uffff') }),
  fc.constantFrom('toJSON', 'type', 'status', 'toString'))
export const anything = fc.anything({
  key: anyText,
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withNullPrototype: true,
  withSparseArray: true,
  withTypedArray: true,
  withBoxedValues: true,
  stringUnit: 'binary'
})
