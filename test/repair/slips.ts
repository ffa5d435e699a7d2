// The usual slips in their usual variants: a name, the constraints, the script, and any constraints for afterwards.
const BILLING = [
  'disjoint(Account, Invoice)',
  'edge BILLED_TO: Invoice -> Account',
  'every Invoice is exactly(1, BILLED_TO)',
];
const ONE_DESK = ['every Person is atmost(1, SITS_AT)'];
const STAFF = ['every Manager is Employee', 'every Manager is some(LEADS, Team)'];
const STATES = ['every Order is .state in ["open", "paid"]'];
const NAMED = ['every User is .name :: string'];
const ROOTED = ['every Folder is some(IN*, Root)'];
const TREE = ['acyclic IN', 'every Folder is atmost(1, IN)'];
const CARDS = [
  'every Reader is exactly(1, HAS, Card)',
  'every Card is exactly(1, ^HAS)',
  'edge HAS: Reader -> Card',
  'disjoint(Reader, Card)',
];
const ACCESS = ['path CAN_WRITE within CAN_READ'];
const PAIR = 'MATCH (p:Person {id: $p}), (d:Desk {id: $d})';

export const CYPHER_SLIPS = [
  ['orphans', BILLING, 'MATCH (a:Account {id: $id})\nDETACH DELETE a;\n'],
  ['orphans, with OR', BILLING, 'MATCH (a:Account)\nWHERE a.closed OR a.id = $id\nDETACH DELETE a'],
  ['orphans, with brackets', BILLING, 'MATCH (a:Account) WHERE (a.closed) OR (a.id = $id) DETACH DELETE a'],
  [
    'orphans, renamed by WITH',
    BILLING,
    'match (a:Account)\r\nwith a as doomed limit 10\r\ndetach delete doomed;\r\n',
  ],
  ['orphans, all in brackets', BILLING, 'MATCH (a:Account) WHERE (a.closed OR a.old) DETACH DELETE a'],
  ['orphans, from a list', BILLING, 'UNWIND $ids AS id\nMATCH (a:Account {id: id})\nDETACH DELETE a;'],
  ['orphans, in a subquery', BILLING, 'CALL {\n  MATCH (a:Account {closed: true})\n  DETACH DELETE a\n};'],
  [
    'orphans, in a loop',
    BILLING,
    'MATCH (a:Account {closed: true})\nWITH collect(a) AS all\nFOREACH (a IN all | DETACH DELETE a) // tidy',
  ],
  [
    'orphans, by APOC',
    BILLING,
    'CALL apoc.periodic.iterate("MATCH (a:Account {closed: true}) RETURN a", "DETACH DELETE a", {});',
  ],
  [
    'orphans, in two statements',
    BILLING,
    'MATCH (a:Account {closed: true}) DETACH DELETE a;\nMATCH (a:Account {id: $id}) DETACH DELETE a;',
  ],
  [
    'orphans of an edge',
    BILLING,
    'MATCH (:Account {id: $id})<-[b:BILLED_TO]-(i:Invoice)\nDELETE b; // unbill\nMATCH (n:Log) SET n.seen = true;',
  ],
  ['orphans that every node leaves', CARDS, 'MATCH (r:Reader {id: $id}) DETACH DELETE r;'],
  ['orphans along a path', ROOTED, 'MATCH (f:Folder {id: $id}) DETACH DELETE f;'],
  ['second edge', ONE_DESK, `${PAIR}\nMERGE (p)-[:SITS_AT]->(d);`],
  ['second edge, with keys', [...ONE_DESK, 'unique Desk by .id'], `${PAIR}\nCREATE (d)<-[:SITS_AT]-(p);`],
  ['second edge, incoming', ['every Desk is atmost(1, ^SITS_AT)'], `${PAIR}\nMERGE (p)-[:SITS_AT]->(d);`],
  ['second edge, by a join', ONE_DESK, 'MATCH (p:Person)-[:WANTS]->(d:Desk)\nMERGE (p)-[:SITS_AT]->(d);'],
  [
    'second edge, from a list',
    ONE_DESK,
    'UNWIND $rows AS row\nMATCH (p:Person {id: row.p})\nMATCH (d:Desk {id: row.d})\nMERGE (p)-[:SITS_AT]->(d);',
  ],
  ['second edge, to a new node', ONE_DESK, 'MATCH (p:Person)\nCREATE (p)-[:SITS_AT]->(:Desk);'],
  ['third edge', ['every Person is atmost(2, SITS_AT)'], `${PAIR}\nMERGE (p)-[:SITS_AT]->(d);`],
  [
    'second edge of exactly one',
    BILLING,
    'MATCH (i:Invoice {id: $i})\nMATCH (a:Account) WHERE a.id = $a\nMERGE (i)-[:BILLED_TO]->(a);',
  ],
  ['label', STAFF, 'MATCH (p:Person {id: $id})\nSET p:Manager;'],
  [
    'label, after OPTIONAL MATCH',
    STAFF,
    'MATCH (p:Employee)\nOPTIONAL MATCH (p)-[:HAS]->(b:Badge)\nSET p:Manager, b.gold = true;',
  ],
  ['label on a new node', [STAFF[0]], 'CREATE (m:Manager {id: $id});'],
  ['label on a merged node', [STAFF[0]], 'MERGE (m:Manager {id: $id})\nRETURN m;'],
  [
    'label that excludes another',
    ['disjoint(Open, Closed)', 'every Ticket is Open | Closed'],
    'MATCH (t:Ticket:Open {id: $id}) SET t:Closed;',
  ],
  ['label that needs a property', NAMED, 'MATCH (g:Guest) SET g:User REMOVE g:Guest;'],
  ['label removed', [STAFF[0]], 'MATCH (e:Employee {id: $id}) REMOVE e:Employee;'],
  ['property of a new node', STATES, 'CREATE (:Order {id: $id});'],
  ['property of a merged node', STATES, 'MERGE (o:Order {id: $id});'],
  ['property from a parameter', NAMED, 'MATCH (u:User {id: $id})\nSET u.name = $name;'],
  ['property of a new node, from a parameter', STATES, 'CREATE (:Order {state: $state});'],
  ['property from another node', NAMED, 'MATCH (c:Contact)\nCREATE (:User {name: c.name});'],
  ['property removed', NAMED, 'MATCH (n {hidden: true}) REMOVE n.name;'],
  [
    'new rule',
    NAMED,
    'MATCH (o:Order {paid: true}) SET o.state = "paid" // so far',
    [...NAMED, 'every Order is has(.state)'],
  ],
  ['new rule of values', NAMED, 'CREATE INDEX FOR (o:Order) ON (o.state);\n', [...NAMED, ...STATES]],
  [
    'new key',
    ['every User is !has(.id)'],
    'MATCH (u:User) SET u.seen = true;',
    ['every User is .id :: string', 'unique User by .id'],
  ],
  [
    'cycle',
    TREE,
    'MATCH (f:Folder {id: $f}), (to:Folder {id: $to})\nOPTIONAL MATCH (f)-[old:IN]->()\nDELETE old\nMERGE (f)-[:IN]->(to);',
  ],
  [
    'cycle, with keys',
    [...TREE, 'unique Folder by .id'],
    'MATCH (f:Folder {id: $f})-[old:IN]->()\nMATCH (to:Folder {id: $to})\nDELETE old\nCREATE (to)<-[:IN]-(f);',
  ],
  [
    'cycle, with WITH in between',
    [...TREE, 'unique Folder by .id'],
    'MATCH (f:Folder {id: $f})-[old:IN]->()\nDELETE old\nWITH f\nMATCH (to:Folder {id: $to})\nMERGE (f)-[:IN]->(to);',
  ],
  [
    'cycle by a new edge',
    ['acyclic NEEDS'],
    'MATCH (a:Task {id: $a}), (b:Task {id: $b}) MERGE (a)-[:NEEDS]->(b);',
  ],
  [
    'cycle away from the root',
    ROOTED,
    'MATCH (f:Folder {id: $f})-[old:IN]->(), (to:Folder {id: $to})\nDELETE old\nMERGE (f)-[:IN]->(to);',
  ],
  ['edge without its companion', ACCESS, 'MATCH (u:User), (d:Doc {id: $d}) MERGE (u)-[:CAN_WRITE]->(d);'],
  ['misspelt key', NAMED, 'CREATE (:User {nmae: "Ada"});'],
  ['misspelt label', NAMED, 'MATCH (o:Oder) SET o.state = "open";', [...NAMED, ...STATES]],
  [
    'reversed arrow',
    BILLING.slice(0, 2),
    'MATCH (a:Account), (i:Invoice) MERGE (a)-[:BILLED_TO {at: 1}]->(i);',
  ],
  ['CREATE for MERGE', ['unique User by .id'], 'CREATE (:User {id: $id});'],
  ['CREATE for MERGE, with more', ['unique User by .id'], 'create (:User {name: $name, id: $id});'],
  ['CREATE for MERGE, of an edge', ['no parallel LIKES'], `${PAIR}\nCREATE (p)-[:LIKES {at: $at}]->(d);`],
  [
    'a changing value in a MERGE',
    ['unique User by .id'],
    'MERGE (u:User {id: $id, at: timestamp()})\nRETURN u;',
  ],
  [
    'a property that is not copied',
    [...NAMED, 'every Contact is .name :: string'],
    'MATCH (c:Contact) CREATE (:User {email: c.email});',
  ],
  [
    'a row for each match',
    ['every Person is atmost(1, HAS)'],
    'MATCH (p:Person)-[:WANTS]->(:Desk)\nWHERE NOT (p)-[:HAS]->()\nCREATE (p)-[:HAS]->(:Badge);',
  ],
];

export const ACT_SLIPS = [
  ['orphans', BILLING, 'action Close($a) {\r\n\trequire $a is Account\r\n\tdelete {$a}\r\n}\r\n'],
  ['orphans of a set', BILLING, 'delete Account & Closed | Test'],
  ['orphans of an edge', BILLING, 'edge BILLED_TO -= BILLED_TO / [Closed] // unbill'],
  ['orphans that every node leaves', CARDS, 'delete Reader & Expired;\n'],
  ['orphans along a path', ROOTED, 'require $f is Folder; delete {$f}'],
  ['second edge', ONE_DESK, 'edge SITS_AT += {$p -> $d}'],
  ['second edge, for many', ONE_DESK, 'edge SITS_AT += [Person & New] / anywhere / [{$d}]'],
  ['second edge, by a join', ONE_DESK, 'edge SITS_AT += WANTS'],
  [
    'second edge of exactly one',
    BILLING,
    'require $i is Invoice and $a is Account\nedge BILLED_TO += {$i -> $a}',
  ],
  ['label', STAFF, 'label Manager += {$p}'],
  ['label on a set', STAFF, 'label Manager += Senior | Founder'],
  ['label on a new node', [STAFF[0]], 'create $m\nlabel Manager += {$m}'],
  ['property of a new node', STATES, 'create $o\nlabel Order += {$o}'],
  ['property copied', NAMED, 'set .name = .nickname on User'],
  ['new rule', NAMED, 'set .state = "paid" on Order & Paid', [...NAMED, ...STATES]],
  ['cycle', TREE, 'edge IN -= [{$f}] / IN\nedge IN += {$f -> $to}'],
  ['cycle, for many', ['acyclic IN'], 'edge IN += [Loose] / anywhere / [{$to}]'],
  [
    'cycle away from the root',
    ROOTED,
    'if $f is Folder {\n  edge IN -= [{$f}] / IN\n  edge IN += {$f -> $to}\n}',
  ],
];
