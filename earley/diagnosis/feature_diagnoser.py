from earley.diagnosis.diagnoser import FeatureDiagnoser as FeatureDiagnoser
