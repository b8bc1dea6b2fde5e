"""The face or car task: a quick verdict, and then the analysis of Barzegar Khanghah (2020), a method a chapter."""

from analysis.pipelines.facecar import classification, decoding, erps, features, headline, preparation_report
from analysis.pipelines.facecar.answers import annotate, point_to_preset
from analysis.pipelines.facecar.settings import FacecarAnalysis
from analysis.pipelines.pipeline import Method, Pipeline

PIPELINE = Pipeline(
    title="Face or car",
    conditions=("face", "car"),
    settings=FacecarAnalysis,
    run=headline.run,
    annotate=annotate,
    guess_conditions=point_to_preset,
    methods={
        "preparation": Method("The thesis's cleaning: filters, ICA and dropped trials", preparation_report.run),
        "erps": Method("The thesis's ERPs, and the N170 with its measurement error", erps.run),
        "features": Method("26 features at 12 channels, with Friedman tests", features.run),
        "svm": Method("A support vector machine on the features", classification.run_svm),
        "rbf-fcm": Method("An RBF network with centres from fuzzy c-means", classification.run_rbf),
        "decoding": Method("Face against car at each moment", decoding.run),
    },
)
