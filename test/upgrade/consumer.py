"""Reads topics with fastavro and the schemas of one folder. A registry, if one is named, gives the writer's schema.

usage: consumer.py FOLDER BROKERS REGISTRY_URL TOPIC...
"""

import io
import json
import sys
import urllib.request
from functools import cache
from pathlib import Path

import fastavro
from confluent_kafka import Consumer, KafkaError, TopicPartition
from fastavro.schema import fingerprint, to_parsing_canonical_form

folder, brokers, registry, *topics = sys.argv[1:]
schemas = [fastavro.parse_schema(json.loads(path.read_bytes())) for path in Path(folder).glob("*.avsc")]
by_name = {schema["name"]: schema for schema in schemas}
by_header = {b"\xc3\x01" + bytes.fromhex(fingerprint(to_parsing_canonical_form(s), "CRC-64-AVRO")): s for s in schemas}


@cache
def registered(number):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    return fastavro.parse_schema(json.loads(json.load(direct.open(f"{registry}/schemas/ids/{number}"))["schema"]))


def decode(message):
    body = io.BytesIO(message)
    writer = registered(int.from_bytes(body.read(5), "big")) if registry else by_header[body.read(10)]
    value = fastavro.schemaless_reader(body, writer, by_name[writer["name"]])
    assert body.read() == b""
    return value


settings = {"group.id": "peer", "enable.partition.eof": True, "enable.auto.commit": False, "fetch.wait.max.ms": 20}
consumer = Consumer({"bootstrap.servers": brokers, **settings})
unread = {(topic, number) for topic in topics for number in consumer.list_topics(topic).topics[topic].partitions}
consumer.assign([TopicPartition(topic, number, 0) for topic, number in unread])
while unread:
    message = consumer.poll()
    if message.error():
        assert message.error().code() == KafkaError._PARTITION_EOF, message.error()
        unread.discard((message.topic(), message.partition()))
    elif message.value() is not None:
        print(json.dumps(decode(message.value())))
