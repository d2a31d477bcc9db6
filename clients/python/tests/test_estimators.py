import pickle

import numpy
import pandas
import pytest
import scipy.sparse
from numpy.testing import assert_allclose
from sklearn import linear_model
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV, KFold, TimeSeriesSplit, PredefinedSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import facet

EXACT = {"tol": 1e-12, "max_iter": 100_000}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", [
    facet.Lasso(), facet.ElasticNet(store=False), facet.LassoCV(store=False), facet.ElasticNetCV(store=False),
    facet.LogisticRegression(store=False), facet.LogisticRegression("l1", store=False),
    facet.LogisticRegressionCV(store=False)], ids=repr)
def test_scikit_learns_own_checks(estimator):
    check_estimator(estimator)


@pytest.mark.parametrize("form", [numpy.array, numpy.asfortranarray, scipy.sparse.csr_matrix])
@pytest.mark.parametrize("name, parameters", [
    ("Lasso", {"alpha": 0.1}), ("Lasso", {"alpha": 0.02, "positive": True, "fit_intercept": False}),
    ("ElasticNet", {"alpha": 0.3, "l1_ratio": 0.2}),
    ("LassoCV", {"alphas": numpy.geomspace(1, 0.01, 9), "cv": KFold(5, shuffle=True, random_state=1)}),
    ("ElasticNetCV", {"alphas": [0.3, 0.1, 0.01], "l1_ratio": [0.1, 0.9]})])
def test_regressions_agree_with_scikit_learn(table, form, name, parameters):
    features, target = table
    weights = None if "CV" in name else 1 + numpy.arange(150) % 3
    theirs = getattr(linear_model, name)(**parameters, **EXACT).fit(features, target, weights)
    ours = getattr(facet, name)(**parameters, **EXACT, store=False).fit(form(features), target, weights)
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-6)
    assert_allclose(ours.predict(form(features)), theirs.predict(features), atol=1e-5)


@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize("parameters", [{"penalty": "l1", "C": 0.3}, {"class_weight": {"a": 2}},
                                        {"class_weight": "balanced"},
                                        {"penalty": "elasticnet", "l1_ratio": 0.4, "C": 0.2}])
def test_logistic_regression_agrees_with_scikit_learn(table, classes, parameters):
    features, target = table
    labels = numpy.array(["a", "b", "c"])[numpy.digitize(target, [5, 7][:classes - 1])]
    theirs = linear_model.LogisticRegression(**parameters, solver="saga", multi_class="ovr", tol=1e-10, max_iter=10_000)
    if classes == 3 and isinstance(parameters.get("class_weight"), dict):
        theirs.set_params(class_weight=None).fit(features, labels, 1 + (labels == "a"))
    else:
        theirs.fit(features, labels)
    ours = facet.LogisticRegression(**parameters, **EXACT, store=False).fit(features, labels)
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-5)
    assert_allclose(ours.predict_proba(features), theirs.predict_proba(features), atol=1e-5)


def test_on_the_same_folds_a_row_without_weight_is_as_good_as_none(table):
    features, target = table
    folds = numpy.arange(150) % 5
    few, many = (facet.LogisticRegressionCV(cv=PredefinedSplit(folds[:rows]), store=False, **EXACT).fit(
        features[:rows], target[:rows] > 5, numpy.arange(rows) < 100) for rows in (100, 150))
    assert_allclose(many.coef_, few.coef_, atol=1e-6)


def test_only_a_cause_for_concern_is_warned_of(table, recwarn):
    facet.LassoCV(store=False).fit(*table)
    assert not [each for each in recwarn if each.category is UserWarning]
    with pytest.warns(UserWarning, match="separates the classes"):
        facet.LogisticRegression(None, store=False).fit(table[0], table[0][:, 0] > 0)


def test_the_budget_form_gives_the_same_model(table):
    penalised = facet.Lasso(0.2).fit(*table)
    assert_allclose(facet.Lasso(tau=abs(penalised.coef_).sum()).fit(*table).coef_, penalised.coef_, atol=1e-5)
    assert facet.load(penalised.run_id_).gap == penalised.gap_


@pytest.mark.parametrize("store", [True, False])
@pytest.mark.parametrize("form", [numpy.array, scipy.sparse.csr_matrix])
def test_large_data_arrives_whole(form, store):
    features = numpy.random.default_rng(2).normal(size=(30_001, 11))
    fitted = facet.Lasso(0, store=store).fit(form(features), features @ numpy.arange(11))
    assert_allclose(fitted.coef_, numpy.arange(11), atol=1e-6)


def test_categories_become_indicators_and_predict_without_a_server(table, monkeypatch):
    features, target = table
    frame = pandas.DataFrame({"zone": numpy.array(["n", "s", "w", None])[numpy.arange(150) % 4], "area": features[:, 0],
                              "id": [f"row {row}" for row in range(150)],
                              "lift": pandas.Categorical(features[:, 1] > 0)})
    model = facet.Lasso(0.01, **EXACT).fit(frame, target + 4 * (frame.zone == "s"))
    dummies = pandas.get_dummies(frame.drop(columns="id").fillna({"zone": "(missing)"}), prefix_sep="=")
    dummies = dummies[model.coef_names_]
    theirs = linear_model.Lasso(0.01, **EXACT).fit(dummies, target + 4 * (frame.zone == "s"))
    monkeypatch.setenv("FACET_SERVER", "not an address")
    restored = pickle.loads(pickle.dumps(model))
    assert_allclose(restored.predict(frame), theirs.predict(dummies), atol=1e-5)
    unseen = dummies[:1].assign(**{"zone=n": 0})
    assert_allclose(restored.predict(frame[:1].assign(zone="new")), unseen.to_numpy() @ model.coef_ + model.intercept_)


def test_a_grid_search_over_a_pipeline_leaves_no_runs(table):
    before = len(facet.runs(None))
    pipeline = make_pipeline(StandardScaler(), facet.Lasso(store=False))
    search = GridSearchCV(pipeline, {"lasso__alpha": [3, 0.05]}, n_jobs=2)
    assert search.fit(*table).best_params_ == {"lasso__alpha": 0.05}
    assert len(facet.runs(None)) == before


def test_stopping_early_warns_and_bad_input_is_refused_in_the_servers_words(table):
    with pytest.warns(ConvergenceWarning, match="iteration_limit"):
        assert facet.Lasso(0.01, max_iter=0).fit(*table).status_ == "iteration_limit"
    with pytest.raises(ValueError, match="lambda must be 0 or more"):
        facet.Lasso(-1).fit(*table)
    with pytest.raises(ValueError, match="GridSearchCV"):
        facet.LassoCV(cv=TimeSeriesSplit()).fit(*table)
