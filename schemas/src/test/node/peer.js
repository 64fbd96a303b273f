// Confluent's own client as an independent peer. Records are JSON lines, with bytes in Base64.
//   node peer.js write URL TOPIC   registers schemas and prints serialized records
//   node peer.js read URL TOPIC    deserializes the records on standard input and prints them
const fs = require('node:fs');
const sr = require('@confluentinc/schemaregistry');

const [action, url, topic] = process.argv.slice(2);
const client = new sr.SchemaRegistryClient({ baseURLs: [url] });
const naming = { subjectNameStrategyType: sr.SubjectNameStrategyType.TOPIC };
const HEADER = '__value_schema_id';

const record = (name, fields) => JSON.stringify({ type: 'record', name, fields });

async function write() {
  await client.register('address', { schema: record('Address', [{ name: 'city', type: 'string' }]) });
  await client.register(`${topic}-value`, {
    schema: record('Order', [{ name: 'n', type: 'int' }, { name: 'to', type: 'Address' }]),
    references: [{ name: 'Address', subject: 'address', version: 1 }],
  });
  const framings = [sr.PrefixSchemaIdSerializer, sr.HeaderSchemaIdSerializer];
  for (const [n, schemaIdSerializer] of framings.entries()) {
    const config = { ...naming, useLatestVersion: true, schemaIdSerializer };
    const headers = {};
    const value = await new sr.AvroSerializer(client, sr.SerdeType.VALUE, config)
      .serialize(topic, { n, to: { city: 'Tromsø' } }, headers);
    console.log(JSON.stringify({
      value: value.toString('base64'),
      header: headers[HEADER]?.toString('base64'),
    }));
  }
}

async function read() {
  const deserializer = new sr.AvroDeserializer(client, sr.SerdeType.VALUE, naming);
  for (const line of fs.readFileSync(0, 'utf8').trim().split('\n')) {
    const { value, header } = JSON.parse(line);
    const headers = header ? { [HEADER]: Buffer.from(header, 'base64') } : {};
    const datum = await deserializer.deserialize(topic, Buffer.from(value, 'base64'), headers);
    console.log(JSON.stringify(datum));
  }
}

({ write, read })[action]().catch((error) => {
  console.error(error);
  process.exit(1);
});
