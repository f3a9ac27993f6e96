import {
  applyEdit,
  editBetween,
  selectSlot,
  slotAfterArrow,
} from '../../browser/src/element/code-editing';

/** Brackets mark the selection, as in `130[1]5`. */
const parse = (marked) => ({
  value: marked.replace(/[[\]]/g, ''),
  start: marked.indexOf('['),
  end: marked.indexOf(']') - 1,
});
const mark = ({ value, start, end }) =>
  `${value.slice(0, start)}[${value.slice(start, end)}]${value.slice(end)}`;

function enter(marked, newDigits, text) {
  const before = { ...parse(marked), newDigits, gap: 0 };
  return applyEdit(before, { start: before.start, end: before.end, text }, 6);
}

it.each([
  ['[]', '[]'],
  ['13[]', '13[]'],
  ['1[]3', '1[3]'],
  ['130157[]', '13015[7]'],
  ['[130]157', '[130]157'],
  ['co[]de 1', 'co[]de 1'],
])('selects a slot for %s', (before, after) => {
  expect(mark(selectSlot(parse(before), 6))).toBe(after);
});

it.each([
  ['13015[]', 4, 6],
  ['130[1]5', 2, 4],
  ['[130157]', 0, 5],
])('moves from %s by the arrow keys', (text, left, right) => {
  expect([slotAfterArrow(parse(text), -1), slotAfterArrow(parse(text), 1)]).toEqual([left, right]);
});

it.each([
  ['a digit', '13[]', 2, '0', '130[]', false],
  ['the last digit', '13015[]', 5, '7', '13015[7]', true],
  ['a digit over another', '130[1]5', 5, '0', '1300[5]', false],
  ['Backspace', '130[1]5', 5, '', '130[]5', false],
  ['a full-width digit', '[]', 0, '１', '1[]', false],
  ['a correction', '1[3]0157', 0, '9', '19[0]157', false],
  ['a correction of the last digit', '13015[7]', 0, '9', '13015[9]', false],
  ['the last digit, deleted and typed again', '13015[]', 0, '9', '13015[9]', false],
  ['a whole code typed over the old one', '99999[7]', 5, '9', '99999[9]', true],
  ['a digit over a selected code', '[130157]', 0, '9', '9[]', false],
  ['half a code', '862[]', 3, ' 331', '86233[1]', true],
  ['two digits over others', '1[3]0157', 0, '99', '199[1]57', false],
  ['a pasted sentence', '1[3]', 2, 'Your code is 862 331.', '86233[1]', true],
  ['too many digits', '[]', 0, '8623319', '8623319[]', false],
  ['two codes', '[]', 0, '111111 or 222222', '111111 or 222222[]', false],
  [
    'a deletion that leaves one of two codes',
    '111111 or 22222[2]',
    0,
    '',
    '111111 or 22222[]',
    false,
  ],
  ['a deletion that leaves only digits', '[111111 or ]222222', 0, '', '22222[2]', false],
])('takes %s', (_, before, newDigits, text, after, isComplete) => {
  const entry = enter(before, newDigits, text);
  expect([mark(entry), entry.isComplete]).toEqual([after, isComplete]);
});

it('keeps the later digits in their slots until the deleted ones are typed again', () => {
  let entry = enter('14[3]528', 0, '');
  const seen = [
    [-1, ''],
    [0, '4'],
    [0, '2'],
    [0, '7'],
  ].map(([back, text]) => {
    entry = applyEdit(entry, { start: entry.start + back, end: entry.end, text }, 6);
    return [mark(entry), entry.gap, entry.isComplete];
  });
  expect(seen).toEqual([
    ['1[]528', 2, false],
    ['14[]528', 1, false],
    ['142[5]28', 0, false],
    ['1427[2]8', 0, false],
  ]);
});

it.each(['a', 'é', ' ', '-', 'あ', 'no code here'])('ignores %j', (text) => {
  expect(enter('130[1]5', 5, text)).toBeUndefined();
});

it.each([
  ['130[1]5', '1300[]5', { start: 3, end: 4, text: '0' }],
  ['130[1]5', '1301[]5', { start: 3, end: 4, text: '1' }],
  ['130[]', '13[]', { start: 2, end: 3, text: '' }],
  ['13[]', '862331[]', { start: 0, end: 2, text: '862331' }],
])('finds the edit from %s to %s', (before, after, edit) => {
  expect(editBetween(parse(before), parse(after))).toEqual(edit);
});
