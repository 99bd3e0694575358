from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from departments.forms.base import VERBATIM, text
from departments.models import User

PASSWORD_HINT = "At least 8 characters. A few unrelated words work well."
MISMATCH = "The two passwords are not the same. Type them again."


def secret(label: str, missing: str, autocomplete: str, hint: str = "") -> Any:
    # A new password is sent back with the page, so a mistake elsewhere does not cost retyping it.
    keep = autocomplete == "new-password"
    return forms.CharField(
        label=label,
        strip=False,
        help_text=hint,
        widget=forms.PasswordInput({"autocomplete": autocomplete}, render_value=keep),
        error_messages={"required": missing},
    )


class NewPasswordForm(forms.Form):
    password = secret("Password", "Choose a password.", "new-password", PASSWORD_HINT)
    password_again = secret("Password again", "Type the password again.", "new-password")

    def clean_password(self) -> str:
        validate_password(self.cleaned_data["password"])
        return self.cleaned_data["password"]

    def clean_password_again(self) -> str:
        again = self.cleaned_data["password_again"]
        if again != self.cleaned_data.get("password", again):
            raise ValidationError(MISMATCH)
        return again


class NewLoginForm(NewPasswordForm):
    username = text(
        "Username",
        "Choose a username.",
        "You sign in with this. Your email address will do.",
        limit=150,
        autocomplete="username",
        **VERBATIM,
    )

    field_order = ["name", "username"]

    def clean_username(self) -> str:
        username = User.normalize_username(self.cleaned_data["username"])
        try:
            User._meta.get_field("username").run_validators(username)
        except ValidationError as error:
            raise ValidationError(
                "A username has no spaces. Use only letters, numbers and @ . + - _"
            ) from error
        return username


class FirstLoginForm(NewLoginForm):
    name = text("Your name", "Enter your name.", limit=150, autocomplete="name")


class SignInForm(auth_forms.AuthenticationForm):
    username = text("Username", "Enter your username.", autocomplete="username", **VERBATIM)
    password = secret("Password", "Enter your password.", "current-password")

    error_messages = auth_forms.AuthenticationForm.error_messages | {
        "invalid_login": "That username and password do not match. Check both and try again."
    }

    def clean_username(self) -> str:
        return User.normalize_username(self.cleaned_data["username"])


class PasswordForm(auth_forms.PasswordChangeForm):
    old_password = secret("Current password", "Enter your current password.", "current-password")
    new_password1 = secret("New password", "Choose a new password.", "new-password", PASSWORD_HINT)
    new_password2 = secret("New password again", "Type the new password again.", "new-password")

    error_messages = {
        "password_incorrect": "That is not your current password. Try it again.",
        "password_mismatch": MISMATCH,
    }


def email_address(missing: str = "", hint: str = "") -> Any:
    return forms.EmailField(
        label="Email address",
        required=bool(missing),
        help_text=hint,
        max_length=254,
        widget=forms.EmailInput({"autocomplete": "email"}),
        error_messages={"required": missing, "invalid": "Type it like name@example.com."},
    )


class ForgotForm(forms.Form):
    email = email_address("Enter your email address.")


class EmailForm(forms.Form):
    email = email_address(hint="Used only if you forget your password. Empty it to remove it.")
    password = secret("Your password", "Enter your password.", "current-password")

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data, initial={"email": user.email})
        self.user = user

    def clean_password(self) -> str:
        # Or anyone at a station computer left signed in could make the login theirs.
        if not self.user.check_password(self.cleaned_data["password"]):
            raise ValidationError("That is not your password. Try it again.")
        return self.cleaned_data["password"]
