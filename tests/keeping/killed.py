"""`incerta`, but it dies like a power cut straight after the first SQL statement that holds INCERTA_DIE_AFTER."""

import os
import signal

from django.db.backends.signals import connection_created

from mu_site.cli import main


def dying(execute, sql, *rest):
    outcome = execute(sql, *rest)
    if os.environ["INCERTA_DIE_AFTER"] in sql:
        os.kill(os.getpid(), signal.SIGKILL)
    return outcome


def watch(connection, **signal_arguments):
    connection.execute_wrappers.append(dying)


if __name__ == "__main__":
    connection_created.connect(watch)
    main()
