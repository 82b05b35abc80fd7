/** The factories' names, spelled as in `@fastify/sensible`, and RFC 9110's names for 413 and 422. */
export const STATUS_BY_NAME = {
  /** 400 Bad Request */
  badRequest: 400,
  /** 401 Unauthorized */
  unauthorized: 401,
  /** 402 Payment Required */
  paymentRequired: 402,
  /** 403 Forbidden */
  forbidden: 403,
  /** 404 Not Found */
  notFound: 404,
  /** 405 Method Not Allowed */
  methodNotAllowed: 405,
  /** 406 Not Acceptable */
  notAcceptable: 406,
  /** 407 Proxy Authentication Required */
  proxyAuthenticationRequired: 407,
  /** 408 Request Timeout */
  requestTimeout: 408,
  /** 409 Conflict */
  conflict: 409,
  /** 410 Gone */
  gone: 410,
  /** 411 Length Required */
  lengthRequired: 411,
  /** 412 Precondition Failed */
  preconditionFailed: 412,
  /** 413 Content Too Large */
  payloadTooLarge: 413,
  /** 413 Content Too Large */
  contentTooLarge: 413,
  /** 414 URI Too Long */
  uriTooLong: 414,
  /** 415 Unsupported Media Type */
  unsupportedMediaType: 415,
  /** 416 Range Not Satisfiable */
  rangeNotSatisfiable: 416,
  /** 417 Expectation Failed */
  expectationFailed: 417,
  /** 418 I'm a Teapot */
  imateapot: 418,
  /** 421 Misdirected Request */
  misdirectedRequest: 421,
  /** 422 Unprocessable Content */
  unprocessableEntity: 422,
  /** 422 Unprocessable Content */
  unprocessableContent: 422,
  /** 423 Locked */
  locked: 423,
  /** 424 Failed Dependency */
  failedDependency: 424,
  /** 425 Too Early */
  tooEarly: 425,
  /** 426 Upgrade Required */
  upgradeRequired: 426,
  /** 428 Precondition Required */
  preconditionRequired: 428,
  /** 429 Too Many Requests */
  tooManyRequests: 429,
  /** 431 Request Header Fields Too Large */
  requestHeaderFieldsTooLarge: 431,
  /** 451 Unavailable For Legal Reasons */
  unavailableForLegalReasons: 451,
  /** 500 Internal Server Error */
  internalServerError: 500,
  /** 501 Not Implemented */
  notImplemented: 501,
  /** 502 Bad Gateway */
  badGateway: 502,
  /** 503 Service Unavailable */
  serviceUnavailable: 503,
  /** 504 Gateway Timeout */
  gatewayTimeout: 504,
  /** 505 HTTP Version Not Supported */
  httpVersionNotSupported: 505,
  /** 506 Variant Also Negotiates */
  variantAlsoNegotiates: 506,
  /** 507 Insufficient Storage */
  insufficientStorage: 507,
  /** 508 Loop Detected */
  loopDetected: 508,
  /** 509 Bandwidth Limit Exceeded */
  bandwidthLimitExceeded: 509,
  /** 510 Not Extended */
  notExtended: 510,
  /** 511 Network Authentication Required */
  networkAuthenticationRequired: 511
} as const

export type StatusByName = typeof STATUS_BY_NAME
