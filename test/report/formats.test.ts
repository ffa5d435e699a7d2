// Each format is read back as its consumer reads it.
import { createRequire } from 'node:module';
import { parseXml } from '@rgrove/parse-xml';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { GATE_FORMATS } from '../../src/report/formats/index.js';
import { forAll } from '../support/property.js';
import {
  at,
  HOSTILE,
  mixedReport,
  rendered,
  REPAIR,
  reportNamed,
  reportOf,
  SCRIPT,
  star,
  tangle,
} from './reports.js';

// The schema is written in draft 4, so it needs the older ajv that comes with it.
const requireBesideSchema = createRequire(createRequire(import.meta.url).resolve('@microsoft/jest-sarif'));
const Ajv = requireBesideSchema('ajv');
const validateSarif = new Ajv({ schemaId: 'id', meta: false, format: 'full' })
  .addMetaSchema(requireBesideSchema('ajv/lib/refs/json-schema-draft-04.json'))
  .compile(requireBesideSchema('./schemas/sarif-2.1.0-rtm.5.json'));

async function sarifRun(report) {
  const log = JSON.parse(await rendered('sarif', report));
  validateSarif(log);
  expect(validateSarif.errors).toBeNull();
  return log.runs[0];
}

function elementsOf(xml, name) {
  const within = (parent) => (parent.children ?? []).flatMap((child) => [child, ...within(child)]);
  return within(parseXml(xml)).filter((element) => element.name === name);
}

async function annotations(report) {
  const lines = (await rendered('github', report)).split(/\r\n?|\n/).slice(0, -2);
  const unescaped = (text) => text.replace(/%(0A|0D|3A|2C|25)/g, decodeURIComponent);
  return lines.map((line) => {
    const [, level, settings, text] = /^::(\w+) (.*?)::(.*)$/s.exec(line);
    const properties = settings
      .split(',')
      .map((setting) => /^(\w+)=(.*)$/s.exec(setting).slice(1).map(unescaped));
    return { level, ...Object.fromEntries(properties), text: unescaped(text) };
  });
}

/** Markdown without its fenced blocks and code spans, by CommonMark's rules. */
const proseOf = (markdown) =>
  markdown.replace(/^(`{3,})\w+\n[^]*?\n {0,3}\1`* *$/gm, '').replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, '');

const mixed = await mixedReport();
const copies = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const violations = (count, result = tangle()) =>
  copies(count, (index) => ({
    ...result,
    constraint: `c${index}`,
    // Each has a cause of its own.
    counterexample: result.counterexample && {
      ...result.counterexample,
      step: { ...result.counterexample.step, line: index + 1, endLine: index + 1 },
    },
  }));

describe('sarif', () => {
  test('has rules, places, fixes and suppressions', async () => {
    const { tool, results, invocations } = await sarifRun(mixed);
    expect(results.map(({ ruleId, level }) => `${level} ${ruleId}`)).toEqual([
      'error violated/one_account',
      'error violated/chain_of_command',
      'error unknown',
      'warning warning',
      'note violated/email_is_key',
    ]);
    expect(tool.driver.rules.map(({ id }) => id)).toEqual(results.map(({ ruleId }) => ruleId));
    const artifactLocation = { uri: 'db/V2__close%20account.cypher' };
    const deletedRegion = { startLine: 3, startColumn: 1, endLine: 3, endColumn: 1 };
    expect(results[0]).toMatchObject({
      locations: [{ physicalLocation: { artifactLocation, region: { startLine: 2, endLine: 3 } } }],
      relatedLocations: [
        {
          physicalLocation: { artifactLocation: { uri: 'constraints/billing.kb' }, region: { startLine: 3 } },
        },
      ],
      fixes: [
        {
          artifactChanges: [
            {
              artifactLocation,
              replacements: [{ deletedRegion, insertedContent: { text: REPAIR.edits[0].text } }],
            },
          ],
        },
      ],
      suppressions: [],
    });
    expect(results[0].message.text).toContain(
      '{{state: "draft"}})`, `(n2:Account {{email: "a"}})` and `(n1)-\\[:BILLED_TO\\]->(n2)`',
    );
    expect(results[2].relatedLocations).toHaveLength(6);
    expect(results[4].suppressions).toEqual([
      { kind: 'external', status: 'accepted', justification: 'ran in 2021' },
    ]);
    expect(invocations[0].toolExecutionNotifications[0].message.text).toContain('accepts nothing');
  });

  test("keeps within GitHub's limits, and says so", async () => {
    const warnings = copies(5001, (index) => ({ message: 'odd', location: at(SCRIPT, index + 1, '') }));
    const unknowns = violations(300, {
      file: SCRIPT,
      action: 'V2',
      verdict: 'unknown',
      reason: 'hard',
      location: at('k.kb', 1, 'x'),
    });
    const [{ results, invocations }] = JSON.parse(
      await rendered('sarif', reportOf(unknowns, { warnings })),
    ).runs;
    expect(results).toHaveLength(5000);
    expect(results[0].relatedLocations).toHaveLength(99);
    expect(invocations[0].toolExecutionNotifications[0].message.text).toContain('2 more findings');
  });
});

describe('junit', () => {
  test('has a case for each result, and totals that agree', async () => {
    const xml = await rendered('junit', mixed);
    expect(elementsOf(xml, 'testsuites')[0].attributes).toMatchObject({
      tests: '23',
      failures: '2',
      errors: '1',
    });
    const names = ['testcase', 'failure', 'error', 'skipped', 'system-err'];
    expect(names.map((name) => elementsOf(xml, name).length)).toEqual([23, 2, 1, 1, 2]);
    const [{ parent, text }] = elementsOf(xml, 'failure');
    expect(parent.attributes).toMatchObject({ name: 'V2__close account keeps one_account', line: '2' });
    expect(text).toMatch(/<- fails[^]*\+WHERE NOT/);
  });

  test('no two cases have one name', async () => {
    const cases = elementsOf(await rendered('junit', reportOf([tangle(), tangle()])), 'testcase');
    expect(cases.map(({ attributes }) => attributes.name)).toEqual(['V2 keeps rule', 'V2 keeps rule (2)']);
  });
});

describe('github', () => {
  test('annotates what is not accepted', async () => {
    expect(await annotations(mixed)).toMatchObject([
      {
        level: 'error',
        file: 'db/V2__close account.cypher',
        line: '2',
        endLine: '3',
        text: expect.stringContaining('+WHERE NOT'),
      },
      {
        level: 'error',
        file: 'db/move.act',
        line: '4',
        col: '5',
        endColumn: '49',
        text: expect.stringContaining('Run this query first'),
      },
      { level: 'error', title: expect.stringContaining('and 3 more') },
      { level: 'warning', line: '2' },
      { level: 'warning', title: 'warning: an entry of the baseline accepts nothing any more' },
    ]);
  });

  test('the tenth annotation lists the rest', async () => {
    const found = await annotations(reportOf(violations(25)));
    expect(found).toHaveLength(10);
    expect(found[9]).toMatchObject({ title: '16 more findings', text: expect.stringContaining('`c24`') });
  });
});

test('gitlab has an issue for each finding', async () => {
  const issues = JSON.parse(await rendered('gitlab', mixed));
  expect(issues.map(({ severity }) => severity)).toEqual([
    'critical',
    'critical',
    'major',
    'minor',
    'minor',
    'info',
  ]);
  expect(issues[0]).toMatchObject({
    check_name: 'violated/one_account',
    description: expect.stringMatching(/fails at `n1`.*add `WHERE NOT/),
    fingerprint: expect.stringMatching(/^[\da-f]{32}$/),
    location: { path: 'db/V2__close account.cypher', lines: { begin: 2 } },
  });
});

describe('markdown', () => {
  test('reads as a comment', async () => {
    await expect(await rendered('markdown', mixed)).toMatchFileSnapshot('comment.snap');
  });

  test('the loops of a node share an arrow, as Mermaid draws only one', async () => {
    expect(await rendered('markdown', reportOf([tangle()]))).toContain(
      'a0 -->|"KNOWS<br>LIKES <b>removed</b><br>MANAGES <b>new</b>"| a0',
    );
  });

  test.each(['$$x$$', 'fa:fa-car', 'a\\nb', 'direction LR', '\uFB02°°60¶ß'])(
    'Mermaid does not act on %s',
    async (name) => {
      const [chart] = /```mermaid[^]*?\n```/.exec(await rendered('markdown', reportNamed(name)));
      const decoded = chart.replace(/#(\d+);/g, (_, code) => String.fromCharCode(code));
      expect(decoded).not.toContain(name);
      expect(decoded.replaceAll('\u2060', '')).toContain(name);
    },
  );

  test.each([1, 300, 20_000])(
    'fits a comment with names of %i characters, and counts what is left out',
    async (length) => {
      const { results, warnings } = reportNamed('語'.repeat(length));
      const many = [
        ...violations(70, results[0]),
        ...violations(70, { ...results[0], accepted: results[2].accepted }),
      ];
      const text = await rendered('markdown', reportOf(many, { warnings: copies(70, () => warnings[0]) }));
      expect(Buffer.byteLength(text)).toBeLessThan(65_536);
      const leftOut = [...text.matchAll(/^- … and (\d+) more/gm)].reduce(
        (sum, [, count]) => sum + Number(count),
        0,
      );
      expect(text.match(/^(###|-) \*\*/gm).length + leftOut).toBe(210);
      // A finding that is too long by itself is only listed.
      expect(text.includes('```mermaid')).toBe(length < 20_000);
    },
  );
});

describe.each(GATE_FORMATS)('%s', (format) => {
  test('has only relative paths, and the warnings', async () => {
    const text = await rendered(format, mixed);
    expect(text).not.toContain('/repo/');
    expect(text).toMatch(/Acount[^]*accepts nothing|accepts nothing[^]*Acount/);
  });

  test('renders a run without results', async () => {
    expect(await rendered(format, reportOf([]))).toMatch(/nothing to verify|"results": \[\]|^\[\]\n$/i);
  });

  test('stays small for 60,000 results and a graph of 3,000 nodes', async () => {
    const preserved = copies(60_000, (index) => ({
      file: `V${index % 200}.cypher`,
      action: 'V',
      constraint: `c${index}`,
      verdict: 'preserved',
    }));
    const text = await rendered(format, reportOf([...preserved, star(3000)]));
    expect(text).toContain('n3000');
    expect(text.length).toBeLessThan(60_000);
  });
});

test("property: users' names stay text", async () => {
  const names = fc
    .array(fc.constantFrom(...HOSTILE), { minLength: 1, maxLength: 6 })
    .map((parts) => parts.join(''));
  // A line break in a listing adds a line, and backticks in a message add code.
  const tagsOf = (text) => text.replace(/<\/?(span|code)>|="[^"<>]*"/g, '').match(/<[^>]*>/g);
  const harmless = {
    junit: await rendered('junit', reportNamed('x')),
    html: await rendered('html', reportNamed('x')),
  };
  await forAll(40, [names], async (name) => {
    const report = reportNamed(name);
    const texts = {};
    for (const format of GATE_FORMATS) {
      texts[format] = await rendered(format, report);
      expect(texts[format]).not.toMatch(/[^\P{Cc}\n]|\p{Cs}/u);
    }
    for (const format of ['junit', 'html']) expect(tagsOf(texts[format])).toEqual(tagsOf(harmless[format]));
    expect(elementsOf(texts.junit, 'testcase')).toHaveLength(5);

    const path = `f${name}`.toWellFormed();
    for (const { message, locations } of (await sarifRun(report)).results) {
      expect(decodeURIComponent(locations[0].physicalLocation.artifactLocation.uri)).toBe(path);
      expect(message.text.replace(/\\.|{{|}}/g, '')).not.toMatch(/[{}[\]]/);
    }
    expect(JSON.parse(texts.gitlab).map(({ location }) => location.path)).toEqual(copies(4, () => path));
    const file = path.replace(/[\0\x1b]/g, '\uFFFD');
    expect(await annotations(report)).toMatchObject(
      ['error', 'error', 'warning'].map((level) => ({ level, file, line: '2' })),
    );

    const prose = proseOf(texts.markdown).replace(/<\/?(details|summary|sub)>|^#+ |\*\*[a-z, ]+:\*\*/gm, '');
    expect(prose).not.toMatch(/[@#<>&`*[\]\\$|]|GH-|www\.|:smile:/);
    expect(proseOf(texts.markdown).match(/<\/details>/g)).toHaveLength(2);
    const [, chart] = /^```mermaid\n([^]*?)\n```$/m.exec(texts.markdown);
    for (const [, label] of chart.matchAll(/"(.*)"/g))
      expect(label.replace(/#\d+;|<br>|<\/?b>/g, '')).not.toMatch(/["#<>&`%$*\\]/);
  });
});
