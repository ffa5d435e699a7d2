/**
 * What each function takes and gives, as `names (arguments) result words`. The catalog reads a line on first use.
 *
 * An argument is a type, with `?` if null there makes the result null, and `=` if it may be left out.
 * A result is a type, with the type of a list's items in brackets.
 * The words stand for the parts of a signature: `total`, `never` or `given` for null, `pure`, `unsigned`,
 * and `some` or `all` for the items that are kept.
 *
 * Much is not pure because the server takes a node or edge wherever it asks for a map, and then reads its
 * properties. A date or time is not, because a map with only a time zone stands for the present moment.
 * `abs` is not unsigned, because it leaves the least integer as it is.
 */
const clocks = (name: string, type: string): string => `
${name} () ${type} total never
${name} (any?) ${type} given
${name}.realtime ${name}.statement ${name}.transaction () ${type} total never
${name}.realtime ${name}.statement ${name}.transaction (any) ${type} given
${name}.truncate (string any= map=) ${type} given`;

export const TABLE = `
abs (number?) number total given pure
sign (number?) integer total given pure
ceil floor round sqrt exp log log10 sin cos tan cot asin acos atan degrees radians haversin (number?) float total given pure
round (number? number? string?=) float given pure
atan2 (number? number?) float total given pure
isnan (number?) boolean total given pure
pi e () float total never pure unsigned
rand () float total never unsigned
timestamp apoc.date.currenttimestamp () integer total never unsigned
randomuuid apoc.create.uuid apoc.create.uuidbase64 () string total never
linenumber () integer total unsigned
file () string total

id (entity?) integer total given pure
elementid (entity?) string total given pure
type (relationship?) string given pure
startnode endnode (relationship?) node given pure
labels (node?) list[string] given
keys (entity|map?) list[string] given
properties (entity|map?) map given
nodes (path?) list[node] total given pure
relationships (path?) list[relationship] total given pure
length (path?) integer total given pure unsigned

size (string|list?) integer total given pure unsigned
isempty (string|list|map?) boolean total given
head last (list?) any total pure
tail (list?) list total given pure some
reverse (string|list?) string|list given pure all
range (integer integer integer=) list[integer] never pure
nullif (any? any) any total pure
valuetype (any) string total never pure

char_length character_length (string?) integer total given pure unsigned
tolower lower toupper upper (string?) string total given pure
trim (string?) string total given pure
trim (string? string?) string given pure
normalize (string? string=) string total given pure
isnormalized (any? string) boolean total pure
btrim ltrim rtrim (string? string?=) string total given pure
left right (string? integer?) string given pure
substring (string? integer? integer?=) string given pure
replace (string? string? string?) string total given pure
split (string? string|list?) list[string] pure

tostring (boolean|number|string|instant|duration|point?) string total given pure
tostringornull (any?) string total pure
tointeger (boolean|number|string?) integer pure
tointegerornull (any?) integer pure
tofloat (number|string?) float total pure
tofloatornull (any?) float total pure
toboolean (boolean|integer|string?) boolean total pure
tobooleanornull (any?) boolean total pure
tostringlist (list?) list[string|null] total given pure
tointegerlist (list?) list[integer|null] given pure
tofloatlist (list?) list[float|null] total given pure
tobooleanlist (list?) list[boolean|null] total given pure

${clocks('date', 'date')}
${clocks('time', 'time')}
${clocks('localtime', 'localtime')}
${clocks('datetime', 'datetime')}
${clocks('localdatetime', 'localdatetime')}
datetime.fromepoch (integer integer) datetime given pure
datetime.fromepochmillis (integer) datetime given pure
duration (string|map?) duration given
duration.between duration.inmonths duration.indays duration.inseconds (instant? instant?) duration given
point (map?) point
point.distance (any? any?) float pure
point.withinbbox (point? point? point?) boolean pure
vector.similarity.cosine vector.similarity.euclidean (list? list?) float given pure

apoc.text.decapitalize apoc.text.swapcase apoc.text.clean (string?) string total given pure
apoc.text.capitalize apoc.text.capitalizeall apoc.text.decapitalizeall apoc.text.touppercase (string) string never pure
apoc.text.camelcase apoc.text.uppercamelcase apoc.text.snakecase (string) string never pure
apoc.text.urlencode apoc.text.urldecode (string) string never pure
apoc.text.base64encode apoc.text.base64decode apoc.text.base64urlencode apoc.text.base64urldecode (string) string never pure
apoc.text.phonetic apoc.text.doublemetaphone (string?) string pure
apoc.text.slug (string? string?=) string given pure
apoc.text.replace apoc.text.regreplace (string? string? string?) string given pure
apoc.text.split (string? string? integer?=) list[string] given pure
apoc.text.regexgroups (string string) list[list] never pure
apoc.text.join (list? string?) string given pure
apoc.text.format (string? list string=) string given
apoc.text.lpad apoc.text.rpad (string integer string=) string given pure
apoc.text.repeat (string integer) string given pure
apoc.text.indexof (string? string integer= integer=) integer given pure
apoc.text.indexesof (string? string integer= integer=) list[integer] given pure
apoc.text.distance apoc.text.levenshteindistance apoc.text.hammingdistance (string? string?) integer given pure unsigned
apoc.text.levenshteinsimilarity apoc.text.jarowinklerdistance (string? string?) float given pure
apoc.text.sorensendicesimilarity (string? string? string=) float given pure
apoc.text.comparecleaned (string string) boolean never pure
apoc.text.fuzzymatch (string? string?) boolean given pure
apoc.text.bytecount (string string=) integer given pure unsigned
apoc.text.charat (string? integer?) integer pure unsigned
apoc.text.code apoc.text.hexvalue (integer?) string pure
apoc.text.random (integer string=) string never

apoc.coll.toset (list?) list total given pure all
apoc.coll.sort (list) list never pure all
apoc.coll.sorttext (list map=) list never all
apoc.coll.sortnodes (list string) list never all
apoc.coll.sortmaps (list string) list never
apoc.coll.sortmulti (list list= integer= integer=) list given
apoc.coll.shuffle (list) list total never all
apoc.coll.randomitem (list?) any total
apoc.coll.randomitems (list integer boolean=) list never some
apoc.coll.dropduplicateneighbors (list?) list given pure some
apoc.coll.duplicates (list) list total never pure some
apoc.coll.subtract apoc.coll.removeall (list? list) list total given pure some
apoc.coll.intersection (list list) list total never pure some
apoc.coll.remove (list? integer integer=) list pure some
apoc.coll.union apoc.coll.unionall apoc.coll.disjunction (list list) list total given pure
apoc.coll.flatten (list boolean=) list never pure
apoc.coll.insert apoc.coll.set (list? integer any) list pure
apoc.coll.insertall (list? integer list) list pure
apoc.coll.zip (list? list?) list[list] total given pure
apoc.coll.pairs apoc.coll.pairsmin (list?) list[list] total given pure
apoc.coll.partition (list integer) list[list] given pure
apoc.coll.frequencies apoc.coll.duplicateswithcount (list) list[map] never pure
apoc.coll.contains (list any) boolean total never pure
apoc.coll.containsall apoc.coll.isequalcollection (list list) boolean total never pure
apoc.coll.containsduplicates (list) boolean total never pure
apoc.coll.different (list) boolean given pure
apoc.coll.indexof (list any) integer total never pure
apoc.coll.occurrences (list any) integer never pure unsigned
apoc.coll.sum apoc.coll.avg (list?) float pure
apoc.coll.sumlongs (list) integer pure
apoc.coll.min apoc.coll.max (list?) any

apoc.map.merge (map map) map total never
apoc.map.mergelist (list) map never
apoc.map.setkey apoc.map.setentry (map string any) map never
apoc.map.removekey (map string map=) map given
apoc.map.removekeys (map list map=) map given
apoc.map.clean (map list list) map never
apoc.map.frompairs apoc.map.fromvalues (list) map never
apoc.map.fromlists (list list) map never
apoc.map.setpairs apoc.map.setvalues (map list) map never
apoc.map.setlists (map list list) map never
apoc.map.submap (map? list? list= boolean=) map given
apoc.map.get (map string any= boolean=) any
apoc.map.mget (map? list? list= boolean=) list given
apoc.map.values (map list boolean=) list never
apoc.map.flatten apoc.map.unflatten (map string=) map never
apoc.map.groupby apoc.map.groupbymulti (list string) map never
apoc.map.sortedproperties (map boolean=) list[list] never

apoc.convert.tojson (any) string never
apoc.convert.tosortedjsonmap (any boolean=) string never
apoc.convert.fromjsonmap (string? string= list=) map pure
apoc.convert.fromjsonlist (string? string= list=) list pure
apoc.convert.getjsonproperty (node string string= list=) any
apoc.convert.getjsonpropertymap (node string string= list=) map
apoc.convert.tolist apoc.convert.toset (any?) list pure
apoc.convert.tomap (any?) map

apoc.date.format (integer? string= string= string=) string given pure
apoc.date.parse (string? string= string= string=) integer
apoc.date.convertformat (string? string string=) string
apoc.date.convert (integer string string) integer never pure
apoc.date.add (integer string integer string) integer never pure
apoc.date.field (integer? string= string=) integer given pure
apoc.date.toiso8601 (integer? string=) string given pure
apoc.date.fromiso8601 (string?) integer given pure
apoc.temporal.format (any string=) string
apoc.temporal.formatduration (any string) string
apoc.temporal.tozonedtemporal (string string= string=) datetime

apoc.number.format (any? string= string=) string pure
apoc.number.parseint (string? string= string=) integer pure
apoc.number.parsefloat (string? string= string=) float pure
apoc.util.md5 apoc.util.sha1 apoc.util.sha256 apoc.util.sha384 apoc.util.sha512 (list) string never
apoc.util.validatepredicate (boolean string list) boolean never

apoc.node.degree apoc.node.degree.in apoc.node.degree.out (node string=) integer given unsigned
apoc.node.id (node?) integer given pure
apoc.node.labels (node?) list[string] given
apoc.node.relationship.exists (node string=) boolean given
apoc.node.relationship.types (node? string=) list[string] given
apoc.nodes.connected (node node string=) boolean never
apoc.rel.id (relationship?) integer given pure
apoc.rel.type (relationship?) string given pure
apoc.label.exists (any string) boolean never
apoc.any.properties (any? list=) map
apoc.any.property (any? string) any
apoc.meta.cypher.type (any) string never
apoc.meta.cypher.istype (any string) boolean never
`;
