"""The tags of OBO 1.2 and 1.4, and the values that each may have."""

from ...model.terms import Term, iri, owl, rdfs

OBO = "http://purl.obolibrary.org/obo/"
_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"

_ID = r'[^\s"]+'
_TRUTH = "true|false"
_CHARACTERISTICS = ("transitive", "symmetric", "asymmetric", "reflexive", "functional", "inverse_functional")
_OF_ALL_FRAMES = {
    **dict.fromkeys(("id", "subset", "replaced_by", "consider"), _ID),
    "is_obsolete": _TRUTH,
}

STRUCTURED = {
    "Term": {
        **_OF_ALL_FRAMES,
        **dict.fromkeys(("is_a", "union_of", "equivalent_to", "disjoint_from", "alt_id"), _ID),
        "intersection_of": f"{_ID}( {_ID})?",
        "relationship": f"{_ID} {_ID}",
    },
    "Typedef": {
        **_OF_ALL_FRAMES,
        **dict.fromkeys(("is_a", "domain", "range", "inverse_of"), _ID),
        **dict.fromkeys(("transitive_over", "equivalent_to", "disjoint_from"), _ID),
        **dict.fromkeys(("holds_over_chain", "equivalent_to_chain"), f"{_ID} {_ID}"),
        **dict.fromkeys((f"is_{name}" for name in (*_CHARACTERISTICS, "metadata_tag")), _TRUTH),
    },
    "Instance": {**_OF_ALL_FRAMES, "instance_of": _ID, "relationship": f"{_ID} {_ID}"},
}
"""For each kind of frame, the tags whose values are names or truth values, with a pattern for those."""

DESCRIPTIVE: dict[str, Term] = {
    "name": rdfs.label,
    "comment": rdfs.comment,
    "def": iri(f"{OBO}IAO_0000115"),
    "expand_expression_to": iri(f"{OBO}IAO_0000424"),
    "expand_assertion_to": iri(f"{OBO}IAO_0000425"),
    "is_anti_symmetric": iri(f"{OBO}IAO_0000427"),
    "namespace": iri(f"{_IN_OWL}hasOBONamespace"),
    "alt_id": iri(f"{_IN_OWL}hasAlternativeId"),
    "use_term": iri(f"{_IN_OWL}consider"),
    **dict.fromkeys(("xref", "xref_analog", "xref_unk", "xref_unknown"), iri(f"{_IN_OWL}hasDbXref")),
    **{
        tag: iri(_IN_OWL + tag)
        for tag in ("created_by", "creation_date", "builtin", "is_anonymous", "is_cyclic", "is_class_level")
    },
    "disjoint_over": iri(f"{_IN_OWL}disjoint_over"),
}
"""The tags that the mapping to OWL makes annotations of, with the property of each."""

SYNONYMS = {scope.upper(): iri(f"{_IN_OWL}has{scope}Synonym") for scope in ("Exact", "Narrow", "Broad", "Related")}


def header_property(tag: str) -> Term:
    """The annotation property for a line of the header, where any tag is allowed."""
    special = {"format-version": iri(f"{_IN_OWL}hasOBOFormatVersion"), "remark": rdfs.comment}
    return (special | {"data-version": owl.versionInfo}).get(tag) or iri(_IN_OWL + tag)
