/** The words that start a clause. */

export const WRITING_WORDS = [
  'CREATE',
  'INSERT',
  'MERGE',
  'SET',
  'REMOVE',
  'DELETE',
  'DETACH',
  'NODETACH',
  'FOREACH',
];

export const CLAUSE_WORDS = [
  ...WRITING_WORDS,
  ...'MATCH OPTIONAL UNWIND LOAD WITH RETURN FINISH CALL FILTER LET ORDER SKIP OFFSET LIMIT USE WHEN'.split(
    ' ',
  ),
];
