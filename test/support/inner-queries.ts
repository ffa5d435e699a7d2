// Actions of apoc.periodic.iterate over the columns `n`, `r` and `row`, to ask the server whether it compiles them.
import { behaviourOf } from '../../src/cypher/server/procedures/catalog.js';
import { InputProblem } from '../../src/logic/errors.js';
import { parsed } from './procedure-calls.js';

const lines = (text) => text.split('\n').flatMap((line) => line.trim() || []);

export const EVERYDAY = lines(`
  SET n:Active, n.at = datetime() REMOVE n:Old, n.was
  DETACH DELETE n
  SET n.size = CASE COUNT { (n)--() } WHEN 0 THEN 'none' WHEN 1 THEN 'one' END, n.is = n.name =~ '^[a-z]+$'
  WITH n WHERE n.k IS NULL AND NOT n:A:B SET n.k = coalesce(n.j, 0) + 1
  MATCH (s:Sensor {code: n.code}) MERGE (n)-[:TAKEN_BY]->(s)
  MERGE (p:Person {id: toInteger(row.id)}) ON CREATE SET p += row ON MATCH SET p.seen = timestamp()
  WITH r, startNode(r) AS a, endNode(r) AS b CREATE (a)-[e:NEW]->(b) SET e = properties(r) DELETE r
  SET n.name = toLower(trim(n.name)), n.tags = [t IN split(n.tags, ',') WHERE t <> '' | trim(t)]
  OPTIONAL MATCH (n)-[:A|B*1..3]->(m) WITH n, count(DISTINCT m) AS c, collect(m) AS ms SET n.c = c + size(ms)
  WITH n WHERE NOT (n)-[:OWNS]->(:Car) AND EXISTS { MATCH (n)--(m) WHERE m.k > 1 } DELETE n
  FOREACH (x IN CASE WHEN n.k = 1 THEN [1] ELSE [] END | MERGE (c:C {k: n.k}) MERGE (n)-[:IN]->(c))
  UNWIND n.tags AS tag MERGE (t:Tag {name: tag}) MERGE (n)-[:TAGGED]->(t) REMOVE n.tags
  MATCH (n)-[e]->(m) WITH m, collect(e) AS es WHERE size(es) > 1 FOREACH (e IN tail(es) | DELETE e)
  CALL (n) { MATCH (n)-->(m) RETURN m ORDER BY m.at DESC LIMIT 1 } SET m:Latest
  CALL { WITH n MATCH (n)-[e:OLD]->() DELETE e }
  CALL apoc.refactor.setType(r, 'NEW') YIELD output SET output.k = 1
  CALL apoc.refactor.mergeNodes(row, {properties: 'discard'}) YIELD node RETURN count(*)
  CALL apoc.create.addLabels(n, [n.kind]) YIELD node RETURN node
  CALL apoc.do.when(n.k = 1, "SET n:A RETURN n", "", {n: n}) YIELD value RETURN value
  SET n.degree = COUNT { (n)--() }, n.names = [(n)-->(m) | m.name], n[row.key] = $p, n:$(row.label)
  MATCH (m) WHERE elementId(m) = row AND m.name STARTS WITH 'a' AND m.k IN $p SET m.at = date(m.at) + duration('P1D')
  SET n.slug = apoc.text.replace(n.name, ' ', '-'), n.all = apoc.coll.toSet(n.all + n.more), n += apoc.map.removeKeys(row, ['id'])
  SET n.state = CASE n.state WHEN 'a' THEN 'b' ELSE n.state END, n.price = round(n.price * 1.2 / 100, 2)`);

export const REFUSED = lines(`
  WITH n WHERE exists(n.k) SET n:A
  SET n.k = size((n)-->())
  SET n.k = filter(x IN n.l WHERE x > 1)
  SET n:A MATCH (m) SET m:B
  MATCH (n)-->(m)
  CALL apoc.refactor.invert(r) YIELD output
  CALL apoc.refactor.invert(r) RETURN 1
  MATCH (n:A:B)-->(m:A|B) SET m:C
  MATCH (n)-[e:A|:B]->() DELETE e
  SET n.k = (n)-->()
  WITH n WHERE (n)-->(m) SET n:A
  SET n.k = toLower(1)
  SET n.k = nothing(n)
  SET n.k = 010
  :auto SET n:A
  SET n.k = length((n)-->())
  SET n.k = apoc.coll.toset(n.k)
  SET n.k = split('a', [1])
  SET n.k = CASE n.k WHEN CONTAINS 'a' THEN 1 END
  SET n:$all(row)
  SET row.n['k'] = 1
  WITH count() AS c CREATE ()
  MATCH (n)-[n]->() DELETE n
  MATCH (m $p) DELETE m
  WITH n LIMIT -1 DELETE n
  CALL { WITH n WHERE n.k = 1 SET n:A }
  FILTER n.k = 1 SET n:A
  WITH n WHERE n.k IS NULL IS NULL DELETE n`);

/** Undefined if the parser refuses the action, or the catalog does not follow it. */
export function verdictOn(action) {
  const text = `CALL apoc.periodic.iterate('RETURN 1 AS n, 1 AS r, 1 AS row', ${JSON.stringify(action)}, {params: {p: 1}})`;
  try {
    return behaviourOf(parsed(text).statements[0].query.parts[0][0]).compiles;
  } catch (error) {
    if (error instanceof InputProblem) return undefined;
    throw error;
  }
}

/** As APOC hands it to the server. */
export const wholeText = (action) =>
  `UNWIND $_batch AS _batch WITH _batch.n AS n, _batch.r AS r, _batch.row AS row ${action}`;

const TOKEN = /'[^']*'|"[^"]*"|\$?\w+(?:\.\w+)*|<>|\+=|\.\.|\S/g;
const VALUES =
  lines(String.raw`n · r · row · m · e · x · c · n.k · r.k · m.k · row.k.j · $p · 1 · 0 · -1 · 1.5 · 'a' · '' · true · null · [] · [1] · ['a'] · [n]
  [null] · {} · {k: 1} · n {.k} · n:A · r:A · n:A|B · n:A:B · n:!A · (n)-->() · count(*) · collect(n) · sum(n.k) · max(n) · labels(n) · id(n)
  type(r) · keys(n) · date() · rand() · size(n.l) · n.l[0] · n.l[1..] · n.k + 1 · n.k + 'a' · -n.k · n.k IS NULL · n.k IS :: STRING · NOT n.k
  head([n]) · range(1, 2) · coalesce(n, 1) · coalesce(n.k, 'a') · COUNT { (n)--() } · EXISTS { (n)--(z) } · [(n)-->(z) | z] · any(z IN n.l WHERE z)
  COLLECT { MATCH (z) RETURN z } · reduce(t = 0, z IN n.l | t + z) · CASE WHEN n.k THEN 1 ELSE 'a' END · n.k =~ 'a.*' · 1 IN ['a'] · 1 < 'a'`).flatMap(
    (line) => line.split(' · '),
  );
const WORDS = 'DISTINCT NOT OPTIONAL DETACH * + - / ^ % = < IN AND CONTAINS : | & , > ( )'.split(' ');

/** An everyday action or two, with a few tokens changed, added or taken out. */
export function randomAction(random) {
  const joined = random.several(1 + random.count(3, 1), () => random.pick(EVERYDAY));
  const tokens = joined.join(random.pick([' ', ' WITH * ', ' WITH n, r, row '])).match(TOKEN);
  for (let count = 1 + random.count(3, 2, 1); count > 0; count--) {
    const places = [...tokens.keys()].filter(
      (at) => /^([a-z\d'$]\w*(\.\w+)?|'.*')$/.test(tokens[at]) && tokens[at + 1] !== '(',
    );
    const [value, at] = [random.pick(places), random.below(tokens.length)];
    random.one(
      [8, () => tokens.splice(value, 1, random.pick(VALUES))],
      [2, () => tokens.splice(value + 1, 0, random.pick(WORDS), random.pick(VALUES))],
      [1, () => tokens.splice(at, random.below(2), random.pick(WORDS))],
      [1, () => tokens.splice(at, 1 + random.below(3))],
    );
  }
  return tokens.join(' ');
}
