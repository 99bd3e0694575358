from intake.models.channels import AllowedSender, Mail, Mailbox, Security, Webhook
from intake.models.codes import CodeLearning, DispatchCode

__all__ = [
    "AllowedSender",
    "CodeLearning",
    "DispatchCode",
    "Mail",
    "Mailbox",
    "Security",
    "Webhook",
]
