"""Single-object Avro on Kafka through fastavro and librdkafka. A JSON request comes on standard input."""

import io
import json
import sys
from pathlib import Path

import fastavro
from confluent_kafka import Consumer, KafkaError, Producer, TopicPartition
from fastavro.schema import fingerprint, to_parsing_canonical_form

CONFIG = Path(__file__).parents[3] / "config"


def load(name):
    schema = fastavro.parse_schema(json.loads((CONFIG / f"{name}.avsc").read_text()))
    header = b"\xc3\x01" + bytes.fromhex(fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO"))
    return header, schema


def write(brokers, topic, chunks):
    header, schema = load("chunk")
    producer = Producer({"bootstrap.servers": ",".join(brokers), "enable.idempotence": True})
    errors = []
    for chunk in chunks:
        body = io.BytesIO()
        fastavro.schemaless_writer(body, schema, chunk)
        producer.produce(topic, header + body.getvalue(), chunk["project"], on_delivery=lambda e, _: errors.append(e))
    producer.flush()
    assert not any(errors), errors


def read(brokers, topic, release=None):
    """Every committed value, resolved to the schemas of a release if one is named."""
    schemas = {}
    for name in ["label", "worker"]:
        header, written = load(name)
        schemas[header] = (written, release and load(f"released/{release}/{name}")[1])
    settings = {"group.id": "peer", "enable.partition.eof": True, "enable.auto.commit": False}
    consumer = Consumer({"bootstrap.servers": ",".join(brokers), "fetch.wait.max.ms": 20, **settings})
    unread = set(consumer.list_topics(topic).topics[topic].partitions)
    consumer.assign([TopicPartition(topic, partition, 0) for partition in unread])
    values = []
    while unread:
        message = consumer.poll()
        if message.error():
            assert message.error().code() == KafkaError._PARTITION_EOF, message.error()
            unread.discard(message.partition())
        else:
            value = message.value()
            values.append(fastavro.schemaless_reader(io.BytesIO(value[10:]), *schemas[value[:10]]))
    return values


json.dump({"write": write, "read": read}[sys.argv[1]](**json.load(sys.stdin)), sys.stdout)
