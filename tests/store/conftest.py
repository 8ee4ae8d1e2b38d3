import pytest
from helpers import PREFIXES

from pagoda_asp import KnowledgeBase

ZOO = """
    :Cat rdfs:subClassOf :Animal ; owl:disjointWith :Dog . :Dog rdfs:subClassOf :Animal .
    :Pet rdfs:subClassOf [ owl:unionOf (:Cat :Dog) ], [ owl:onProperty :owner ; owl:someValuesFrom :Person ] .
    :tom a :Cat ; :age 7 . :rex a :Pet .
"""


@pytest.fixture
def store(tmp_path):
    """The path of a store with :tom and :rex, who are animals."""
    KnowledgeBase(data=PREFIXES + ZOO).save(tmp_path / "store")
    return tmp_path / "store"
