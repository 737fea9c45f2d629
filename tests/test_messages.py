import re
from pathlib import Path

import pytest

import tutor
from tutor import locale

FILES = sorted(locale.files())


def placeholders(text):
    """Outside mathematics every {name} is one. Inside, one that follows a command or a script is only a group."""
    return set(re.findall(r"\{([A-Za-z_]\w*)\}", re.sub(r"\\(?:text|mathrm)\{[^{}]*\}", "", text)))


@pytest.mark.parametrize("file", FILES)
def test_every_message_is_in_both_languages_with_the_same_placeholders(file):
    entries = locale.catalogue(file)
    for key in {key.rpartition(".")[0] for key in entries}:
        english, italian = entries.get(f"{key}.en"), entries.get(f"{key}.it")
        assert english and italian, key
        assert placeholders(english) == placeholders(italian), key
        assert english.count("$") % 2 == italian.count("$") % 2 == 0, key


def test_no_two_catalogues_share_a_name():
    package = Path(tutor.__file__).parent
    paths = [*package.glob("locale/messages/*.toml"), *package.glob("methods/*/*.toml")]
    assert sorted(path.stem for path in paths) == FILES


def test_every_key_in_the_source_is_in_the_catalogue():
    literal = re.compile(rf'(?<!catalogue=)"((?:{"|".join(FILES)})\.[\w.-]+)"')
    keys = {
        key for path in Path(tutor.__file__).parent.rglob("*.py") for key in literal.findall(path.read_text("utf-8"))
    }
    keys = {key for key in keys if not re.search(r"\.(toml|html|css|js|txt|csv|json|xlsx|xml|zip|pdf)$", key)}
    assert len(keys) > 100
    assert sorted(key for key in keys if not any(locale.exists(key + fact) for fact in ("", ".yes", ".no"))) == []
