"""LocalStack, with a conditional PUT that has one winner, as on S3.

LocalStack 4.9 checks If-None-Match under a lock of the key, but makes that lock unguarded. So the first writers of a key
can each get their own, and all win.
"""

import threading

from localstack.runtime.main import main
from localstack.services.s3.storage.ephemeral import EphemeralS3ObjectStore

open_unguarded = EphemeralS3ObjectStore.open
making_lock = threading.Lock()


def open_guarded(store, bucket, s3_object, mode="r"):
    with making_lock:
        if store._get_object_file(bucket, store._key_from_s3_object(s3_object)) is None:
            return open_unguarded(store, bucket, s3_object, mode)
    # This may wait for a slow upload, which must not hold up other keys.
    return open_unguarded(store, bucket, s3_object, mode)


EphemeralS3ObjectStore.open = open_guarded
main()
