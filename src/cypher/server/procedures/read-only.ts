/**
 * The procedures that change no node or relationship. The server refuses every write to those of its modes READ and
 * DEFAULT, also in a query that they are given.
 */

const listed = (groups: Readonly<Record<string, string>>): string[] =>
  Object.entries(groups).flatMap(([prefix, names]) => names.split(/\s+/).map((name) => `${prefix}.${name}`));

/** Those of Neo4j 5.26 with APOC Core that give no records. */
export const VOID = new Set(
  listed({
    apoc: 'util.sleep util.validate lock.all lock.nodes lock.rels lock.read.nodes lock.read.rels',
    db: `awaitIndex awaitIndexes prepareForReplanning resampleIndex resampleOutdatedIndexes createLabel
      createProperty createRelationshipType`,
    'db.index': 'fulltext.awaitEventuallyConsistentIndexRefresh vector.createNodeIndex',
    tx: 'setMetaData',
  }),
);

/** Those that give records. */
export const GIVING = new Set(
  listed({
    apoc: `case when help convert.toTree cypher.run cypher.runManyReadOnly cypher.runTimeboxed log.stream math.regr
      paths.toJsonTree periodic.cancel periodic.list stats.degrees text.phoneticDelta trigger.list trigger.show
      warmup.run`,
    'apoc.algo': 'aStar aStarConfig allSimplePaths cover dijkstra',
    'apoc.coll': 'elements pairWithOffset partition split zipToRows',
    'apoc.create': 'clonePathToVirtual clonePathsToVirtual uuids vNode vNodes vRelationship virtualPath',
    'apoc.export.arrow': 'all graph query stream.all stream.graph stream.query',
    'apoc.export.csv': 'all data graph query',
    'apoc.export.cypher': 'all data graph query schema',
    'apoc.export.graphml': 'all data graph query',
    'apoc.export.json': 'all data graph query',
    'apoc.graph': 'from fromCypher fromDB fromData fromPath fromPaths validateDocument',
    'apoc.load': 'json jsonArray jsonParams xml',
    'apoc.meta':
      'data data.of graph graph.of graphSample nodeTypeProperties relTypeProperties schema stats subGraph',
    'apoc.neighbors': 'athop athop.count byhop byhop.count tohop tohop.count',
    'apoc.nodes': 'collapse cycles get group rels',
    'apoc.path': 'expand expandConfig spanningTree subgraphAll subgraphNodes',
    'apoc.schema': 'assert nodes relationships properties.distinct properties.distinctCount',
    'apoc.search': 'multiSearchReduced node nodeAll nodeAllReduced nodeReduced',
    'apoc.spatial': 'geocode geocodeOnce reverseGeocode sortByDistance',
    db: 'clearQueryCaches info labels ping propertyKeys relationshipTypes',
    'db.index.fulltext': 'listAvailableAnalyzers queryNodes queryRelationships',
    'db.index.vector': 'queryNodes queryRelationships',
    'db.schema': 'nodeTypeProperties relTypeProperties visualization',
    'db.stats': 'clear collect retrieve retrieveAllAnonymized status stop',
    dbms: `cluster.routing.getRoutingTable components info listCapabilities listConfig listConnections queryJmx
      routing.getRoutingTable showCurrentUser upgradeStatus`,
    tx: 'getMetaData',
  }),
);

/** Those of Neo4j 4 and of APOC Extended, with whether each is void. */
export const ELSEWHERE = new Map([
  ...listed({ 'apoc.log': 'debug error info warn' }).map((name) => [name, true] as const),
  ...listed({ db: 'constraints indexes', 'apoc.load': 'csv csvParams' }).map(
    (name) => [name, false] as const,
  ),
]);
