import type { Source } from '../../logic/script.js';
import { liquibase } from './liquibase.js';
import { isChangelog } from './names.js';
import { neo4jMigrations } from './neo4j-migrations.js';
import type { Runner } from './runner.js';

/** A Cypher file that no other runner claims is read as neo4j-migrations reads it. */
export const runnerOf = (source: Source): Runner => (isChangelog(source) ? liquibase : neo4jMigrations);
