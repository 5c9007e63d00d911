export const Precedence = {
  or: 1,
  and: 2,
  not: 3,
  is: 4,
  compare: 5,
  add: 6,
  multiply: 7,
  sign: 8,
  postfix: 9,
} as const;

/** How tightly each operator that follows an operand binds. */
export const INFIX = new Map<string, number>(
  (
    [
      [Precedence.or, 'or'],
      [Precedence.and, 'and'],
      [Precedence.is, 'is'],
      [Precedence.compare, '= == != <> < <= > >= <=> ~ ~* !~ !~* not in between like ilike rlike regexp'],
      [Precedence.add, '+ - ||'],
      [Precedence.multiply, '* / % div'],
      [Precedence.postfix, '. [ ::'],
    ] as const
  ).flatMap(([precedence, keys]) => keys.split(' ').map((key) => [key, precedence] as const)),
);
