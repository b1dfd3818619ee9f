# The embedded service: bila serve --config config/embedded.yaml
#
# A flag wins over a BILA_* variable, and a variable over this file. An unknown key is an error.
# A setting behind "#" is an example. docs/settings.md lists them all.

# The folder of the state. A relative path starts at the working directory.
state: ./bila-state

# Only this machine can reach loopback.
host: 127.0.0.1
port: 8080

# Any other address needs a bearer token, from this file or from BILA_TOKEN.
#tokenFile: /run/secrets/bila-token

# Further tokens, each of which only reads, votes or manages. docs/tokens.md shows the file.
#tokensFile: /run/secrets/bila-tokens

# Past this many bytes of waiting chunks, a POST gets 429.
queueBytes: 67108864

# debug, info, warn, error or silent.
logLevel: info

# A project keeps the model that it began with.
model: bila

# When a task is done. config/projects.yaml sets these for single projects.
#targetConfidence: 0.99
#minVotes: 3
#maxVotes: 10
