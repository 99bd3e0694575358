"""Which kind of NERIS server a department is connected to."""

from departments.models import Department
from submissions import connecting
from submissions.models import Connection, Environment


def required_connection(department: Department) -> Connection:
    if connection := connecting.connection_of(department):
        return connection
    raise connecting.NotConnected


def is_test(connection: Connection) -> bool:
    """Nothing learned from such a server may reach production. An unknown one counts as test."""
    return connection.environment != Environment.PRODUCTION
