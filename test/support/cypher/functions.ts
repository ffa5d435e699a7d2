// Calls of functions. In each form, `<type>` stands for an argument of that type, and `<T>` for the type of the items.
import { expression } from './expressions.js';

const FORMS = {
  integer: {
    common: ['toInteger(<string>)', 'toInteger(<integer>)', 'size(<string>)', 'abs(<integer>)'],
    rare: [
      'sign(<integer>)',
      'toIntegerOrNull(<any>)',
      'nullIf(<integer>, <integer>)',
      'char_length(<string>)',
      'size(labels(<node>))',
      'size(keys(<node>))',
      'size(keys(<edge>))',
      'toInteger(round(<integer> / 2.0))',
      "date('2020-02-29').year",
      'apoc.coll.indexOf(<integer[]>, <integer>)',
      'apoc.coll.max(<integer[]>)',
      'apoc.coll.min(<integer[]>)',
      'apoc.text.indexOf(<string>, <string>)',
      "apoc.map.get(<map>, 'k', 0)",
    ],
  },
  string: {
    common: [
      'toLower(<string>)',
      'toUpper(<string>)',
      'trim(<string>)',
      'toString(<integer>)',
      "replace(<string>, 'a', <string>)",
    ],
    rare: [
      'toString(<any>)',
      'toStringOrNull(<any>)',
      'ltrim(<string>)',
      'rtrim(<string>)',
      'left(<string>, 1)',
      'right(<string>, 2)',
      'substring(<string>, 1)',
      'substring(<string>, 0, 1)',
      'reverse(<string>)',
      'normalize(<string>)',
      'valueType(<any>)',
      "toString(date('2020-01-31') + duration({months: coalesce(<integer>, 0)}))",
      "apoc.text.replace(<string>, '[a,]', '')",
      "apoc.text.join(<string[]>, '-')",
      'apoc.text.capitalize(<string>)',
      'apoc.text.clean(<string>)',
      "apoc.text.lpad(<string>, 3, '0')",
      'apoc.convert.toJson(<any>)',
    ],
  },
  boolean: {
    common: ['isEmpty(<string>)', 'isEmpty(<any[]>)', 'elementId(<node>) = elementId(<node>)'],
    rare: [
      'toBoolean(<integer>)',
      'toBooleanOrNull(<any>)',
      'id(<node>) <> id(<node>)',
      'id(<edge>) = id(<edge>)',
      'id(<node>) < id(<node>)',
      "'A' IN labels(<node>)",
      "'k' IN keys(<node>)",
      "type(<edge>) = 'r'",
      'apoc.coll.contains(<any[]>, <any>)',
      'apoc.coll.containsAll(<integer[]>, <integer[]>)',
    ],
  },
  any: {
    common: ['toFloat(<integer>)', "date('2020-02-29')", "datetime('2020-02-29T12:00:00Z')"],
    rare: [
      'toFloatOrNull(<any>)',
      'floor(<integer> / 2.0)',
      'ceil(<integer> / 2.0)',
      'sqrt(<integer>)',
      'nullIf(<any>, <any>)',
      'date({year: 2020, month: 1, day: 1 + coalesce(<integer>, 0)})',
      'datetime({epochMillis: coalesce(<integer>, 0)})',
      "localdatetime('2020-02-29T12:00')",
      'duration({days: coalesce(<integer>, 0)})',
      'apoc.coll.sum(<integer[]>)',
    ],
    unsettled: [
      'timestamp()',
      'datetime()',
      'date()',
      'randomUUID()',
      'rand()',
      'elementId(<node>)',
      'id(<node>)',
    ],
  },
  map: {
    common: ['apoc.map.merge(<map>, <map>)', "apoc.map.removeKey(<map>, 'k')"],
    rare: [
      "apoc.map.setKey(<map>, 'k', <integer>)",
      "apoc.map.removeKeys(<map>, ['j', 'm'])",
      "apoc.map.clean(<map>, ['m'], [1, 'a'])",
      "apoc.map.fromPairs([['k', <integer>], ['j', <string>]])",
      "apoc.map.fromLists(['k', 'j'], [<integer>, <string>])",
      `apoc.convert.fromJsonMap('{"k": 1, "j": null}')`,
    ],
  },
  'integer[]': {
    common: ['range(1, 2)', 'range(1, coalesce(<integer>, 0) % 4)'],
    rare: ['toIntegerList(<any[]>)', 'apoc.coll.sort(<integer[]>)', "apoc.convert.fromJsonList('[1, 2]')"],
  },
  'string[]': {
    common: ["split(<string>, ',')"],
    rare: [
      'toStringList(<any[]>)',
      'apoc.coll.sort(labels(<node>))',
      'apoc.coll.sort(keys(<node>))',
      "apoc.text.split(<string>, ',')",
    ],
  },
  list: {
    common: ['apoc.coll.toSet(<T[]>)'],
    rare: [
      'apoc.coll.flatten([<T[]>, <T[]>])',
      'apoc.coll.union(<T[]>, <T[]>)',
      'apoc.coll.subtract(<T[]>, <T[]>)',
      'apoc.coll.intersection(<T[]>, <T[]>)',
    ],
  },
};

export function callOf(w, type, depth) {
  const {
    common,
    rare,
    unsettled = [],
  } = type in FORMS && (!type.endsWith('[]') || w.chance(0.8)) ? FORMS[type] : FORMS.list;
  const isPossible = (form) =>
    ['node', 'edge'].every((entity) => w.has(entity) || !form.includes(`<${entity}>`));
  const from = (forms) => () => w.pick(forms.filter(isPossible));
  // No run can be compared with the server's once it has stored a clock, chance or an id.
  const form = w.one(
    [3, from(common)],
    [w.odd(3), from(rare)],
    [unsettled.length > 0 && (w.everyday ? 4 : 0.6), from(unsettled)],
  );
  return form.replace(/<([a-zT]+(?:\[\])?)>/g, (_, wanted) =>
    expression(w, wanted === 'T[]' ? type : wanted, depth),
  );
}
