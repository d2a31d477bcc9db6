"""A DataFrame means what its labels and types say."""
from decimal import Decimal

import numpy
import pandas
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import facet


@pytest.fixture
def prices():
    moves = numpy.random.default_rng(3).normal([0.01, 0.02, 0.005], [0.02, 0.05, 0.01], size=(60, 3))
    return pandas.DataFrame(numpy.cumprod(1 + moves, axis=0), pandas.date_range("2020-01-01", periods=60), list("abc"))


def best(prices, **options):
    return facet.solve("portfolio", prices, max_sharpe=True, store=False, **options).weights.sort_index()


@pytest.mark.parametrize("change", [
    lambda frame: frame.set_axis(frame.index.strftime("%Y-%m-%d")), lambda frame: frame.set_axis(frame.index.date),
    lambda frame: frame.set_axis(frame.index.strftime("%Y%m%d").astype(int)), lambda frame: frame.to_period("D"),
    lambda frame: frame.reset_index(), lambda frame: frame.reset_index().astype({"index": str})])
def test_dates_put_prices_in_order(prices, change):
    assert_allclose(best(change(prices[::-1])), best(prices), atol=1e-9)


def test_dates_are_never_guessed_or_taken_for_numbers(prices):
    with pytest.raises(ValueError, match="do not show their order"):
        best(prices.set_axis(prices.index.strftime("%d/%m/%Y")))
    with pytest.raises(ValueError, match="'index' holds dates"):
        facet.Lasso(store=False).fit(prices.reset_index(), prices["a"])


@pytest.mark.parametrize("form", [pandas.Series.copy, pandas.Series.to_frame, pandas.Series.to_dict])
def test_labels_match_rows_to_columns(prices, form):
    covariance, means = prices.pct_change().cov(), prices.pct_change().mean()
    assert_allclose(best(covariance[::-1], input="covariance", means=form(means[::-1])), best(prices), atol=1e-6)
    with pytest.raises(ValueError, match="not the data's columns"):
        best(covariance, input="covariance", means=form(means.rename(str.upper)))


@pytest.mark.parametrize("kind", [Decimal, str])
def test_numbers_of_any_type_are_numbers(table, kind):
    frame, target = pandas.DataFrame(table[0][:, :2], columns=["a", "b"]), table[1]
    other = frame.assign(a=frame["a"].map(kind))
    assert_allclose(facet.Lasso(0.1, store=False).fit(other, target).predict(other),
                    facet.Lasso(0.1, store=False).fit(frame, target).predict(frame))


@pytest.mark.parametrize("levels", [[0, 1, 2], ["a\N{NO-BREAK SPACE}", "b", "c"]])
def test_levels_are_known_again_beside_a_missing_cell(levels):
    fitted = facet.Lasso(1e-6, store=False).fit(pandas.DataFrame({"a": pandas.Categorical(levels * 9)}), [0, 5, 9] * 9)
    assert_allclose(fitted.predict(pandas.DataFrame({"a": [*levels, None]}))[:3], [0, 5, 9], atol=1e-3)


def test_a_column_that_is_left_out_is_warned_of(table):
    with pytest.warns(UserWarning, match="'id' .* left out"):
        facet.Lasso(store=False).fit(pandas.DataFrame({"a": table[0][:, 0], "id": [f"n{n}" for n in range(150)]}),
                                     table[1])


def test_what_is_missing_is_no_value(table):
    with pytest.raises(ValueError, match="missing labels"):
        facet.solve("logistic", table[0], target=pandas.Series(["yes", None] * 75), tau=1)
    with pytest.raises(ValueError, match="NaN|missing|finite"):
        facet.solve("ball", numpy.ma.masked_equal([0, 2, 999], 999), store=False)


def test_a_function_may_change_its_argument():
    centre = numpy.array([0.7, 0.5, -0.2])

    def distance(point):
        point -= centre
        return point @ point
    assert_allclose(facet.minimize(distance, 3, jac=lambda point: 2 * (point - centre)).x, [0.6, 0.4, 0], atol=1e-6)


def test_rows_are_joined_by_their_labels():
    signatures = pandas.DataFrame({"t": [9, 1, 5], "b": [1, 8, 5]}, ["CD3", "CD19", "ACTB"])
    bulk = pandas.Series({"XIST": 3, "ACTB": 5, "CD19": 3.1, "CD3": 6.6})
    assert facet.solve("least-squares", signatures, target=bulk).weights["t"] == approx(0.7)
    strangers = pandas.Series([6.6, 3.1, 5], list("uvw"))
    with pytest.raises(ValueError, match="lacks 'CD3'.*join='position'"):
        facet.solve("least-squares", signatures, target=strangers)
    assert facet.solve("least-squares", signatures, target=strangers, join="position").weights["t"] == approx(0.7)


@pytest.mark.parametrize("ids", [["s1", "s2", "s3"], [17, 5, 9]])
def test_rows_are_joined_by_a_column_of_ids(ids):
    frame = pandas.DataFrame({"id": ids, "x": [1, 2, 4]})
    labels = pandas.DataFrame({"id": ids, "y": [2, 4, 8]}).iloc[::-1].reset_index(drop=True)
    for target in labels, labels.set_index("id")["y"]:
        assert dict(facet.solve("lasso", frame, target=target, tau=9).weights) == approx({"x": 2}, rel=1e-4)


def test_years_order_the_prices_and_means_may_have_more_assets():
    prices = pandas.DataFrame({"A": [121, 110, 100], "B": [90, 120, 100]}, pandas.RangeIndex(2023, 2020, -1))
    assert facet.solve("portfolio", prices).details["expected_return"] == approx(0.1)
    means = pandas.Series({"Z": 9, "B": 0.2, "A": 0.3})
    assert facet.solve("portfolio", prices, means=means).details["expected_return"] == approx(0.3)


def test_what_is_not_used_or_is_no_number_is_named():
    frame = pandas.DataFrame({"x": [1, 2, 3, 4], "code": ["1E5", "2E3", "1E5", "2E3"], "y": [1, 5, 3, 7]})
    with pytest.warns(UserWarning, match="folds was not used"):
        result = facet.solve("lasso", frame, target="y", tau=9, folds=3)
    assert result.details["categories"] == {"code": ["2E3", "1E5"]}
    with pytest.raises(ValueError, match="Did you mean 'sample_weights'"):
        facet.solve("lasso", frame, target="y", sample_weight=[1, 2, 1, 2])
    with pytest.raises(ValueError, match="'code' holds text"):
        facet.solve("least-squares", frame, target="y")
