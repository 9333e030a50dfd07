#!/usr/bin/env bash
# usage: PANDO_URL=http://127.0.0.1:7480 PANDO_TOKEN=$(cat DIR/writer.token) examples/http/client.sh
# shellcheck disable=SC2016
set -euo pipefail

# With --fail-with-body, an error's status fails the command; so does a body that breaks off.
api() {
  curl --silent --show-error --fail-with-body --oauth2-bearer "$PANDO_TOKEN" "$PANDO_URL$1" "${@:2}"
}

api /documents/tour/hyperion.xml -X PUT --data-binary '<tree><name>Hyperion</name><height>116</height></tree>'
api '/query?var.least=90' --data-binary 'collection("/tour")/tree[height > number($least)]/name/string()'

# A change that fails with 412 if another writer has come first.
tag=$(api /documents/tour/hyperion.xml --output /dev/null --write-out '%header{etag}')
api /documents/tour/hyperion.xml -X DELETE -H "If-Match: $tag"
