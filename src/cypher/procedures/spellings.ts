/** The server finds a function of APOC only by its exact spelling, and the syntax tree has names in lower case. */

const WITH_CAPITALS = {
  agg: `maxItems minItems`,
  any: `isDeleted`,
  coll: `containsAll containsAllSorted containsDuplicates containsSorted dropDuplicateNeighbors
    duplicatesWithCount frequenciesAsMap indexOf insertAll isEqualCollection pairWithOffset
    pairsMin randomItem randomItems removeAll runningTotal sortMaps sortMulti sortNodes sortText
    sumLongs toSet unionAll`,
  convert: `fromJsonList fromJsonMap getJsonProperty getJsonPropertyMap toJson toList toMap toNode
    toNodeList toRelationship toRelationshipList toSet toSortedJsonMap`,
  create: `uuidBase64 uuidBase64ToHex uuidHexToBase64 vNode vRelationship virtual.fromNode`,
  cypher: `runFirstColumnMany runFirstColumnSingle`,
  date: `convertFormat currentTimestamp fromISO8601 systemTimezone toISO8601 toYears`,
  hashing: `fingerprintGraph`,
  map: `fromLists fromNodes fromPairs fromValues groupBy groupByMulti mergeList removeKey removeKeys
    setEntry setKey setLists setPairs setValues sortedProperties updateTree`,
  math: `maxByte maxDouble maxInt maxLong minByte minDouble minInt minLong sigmoidPrime`,
  meta: `cypher.isType`,
  nodes: `isDense`,
  number: `arabicToRoman exact.toExact exact.toFloat exact.toInteger parseFloat parseInt romanToArabic`,
  rel: `endNode startNode`,
  schema: `node.constraintExists node.indexExists relationship.constraintExists
    relationship.indexExists`,
  temporal: `formatDuration toZonedTemporal`,
  text: `base64Decode base64Encode base64UrlDecode base64UrlEncode byteCount camelCase capitalizeAll
    charAt compareCleaned decapitalizeAll doubleMetaphone fuzzyMatch hammingDistance hexCharAt
    hexValue indexOf indexesOf jaroWinklerDistance levenshteinDistance levenshteinSimilarity
    regexGroups regexGroupsByName snakeCase sorensenDiceSimilarity swapCase toCypher toUpperCase
    upperCamelCase`,
  util: `validatePredicate`,
};

const SPELLINGS = new Map(
  Object.entries(WITH_CAPITALS).flatMap(([group, names]) =>
    names.split(/\s+/).map((name) => [`apoc.${group}.${name}`.toLowerCase(), `apoc.${group}.${name}`]),
  ),
);

export const spellingOf = (name: string): string => SPELLINGS.get(name.toLowerCase()) ?? name.toLowerCase();
