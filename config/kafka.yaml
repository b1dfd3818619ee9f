# The Kafka service: bila serve --config config/kafka.yaml
# bila produce and bila consume can read the same file.
#
# A flag wins over a BILA_* variable, and a variable over this file. An unknown key is an error.
# A setting behind "#" is an example. docs/settings.md lists them all.

brokers:
  - localhost:9092

# The topics are bila.votes, bila.labels and so on. Instances with the same prefix share the work.
topicPrefix: bila

# Each topic can have a name of its own. The same name for these two gives one output topic.
#labelsTopic: crowd.results
#workersTopic: crowd.results

# Output is avro or json. Input may be either.
outputFormat: avro

# With no registry, an upgraded service keeps the Avro schemas that its readers know, until this names newer ones.
#outputSchemas: 0.2.0

# For topics that the service creates. The number of partitions cannot change later.
partitions: 4
#replicationFactor: 3

# TLS, and with a certificate and a key, mutual TLS.
#kafkaTls: true
#kafkaCaFile: /etc/bila/ca.pem
#kafkaCertFile: /etc/bila/client.pem
#kafkaKeyFile: /etc/bila/client-key.pem

# SASL. Keep the password out of this file: name a file, or set BILA_SASL_PASSWORD.
#saslMechanism: scram-sha-512
#saslUsername: bila
#saslPasswordFile: /run/secrets/kafka-password

# A schema registry, for Avro in and out.
#registryUrl: https://registry.example
#registryUsername: bila
#registryPasswordFile: /run/secrets/registry-password

# HTTP. Instances pass queries on to each other, so on several machines they need an
# address beyond loopback, and one token between them.
port: 8080
#host: 0.0.0.0
#tokenFile: /run/secrets/bila-token
#advertisedUrl: http://bila-0.example:8080
