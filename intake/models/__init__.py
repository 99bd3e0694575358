from intake.models.channels import AllowedSender, Mail, Mailbox, Security, Webhook
from intake.models.codes import CodeLearning, DispatchCode
from intake.models.imports import ImportBatch, ImportedCall, RememberedMapping

__all__ = [
    "AllowedSender",
    "CodeLearning",
    "DispatchCode",
    "ImportBatch",
    "ImportedCall",
    "Mail",
    "Mailbox",
    "RememberedMapping",
    "Security",
    "Webhook",
]
