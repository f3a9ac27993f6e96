import type { Wording } from '../wording';

/** Model-translated. */
export const ja: Wording = {
  '*': {
    title: '[【{appName}】]認証コードのお知らせ',
    instruction:
      'メールアドレスを確認するため、お手続き中の画面に以下の認証コードを入力してください。',
    expiry: 'このコードの有効期限は{duration}です。',
    reference: '受付ID：{reference}',
    linkIntro: 'または、認証コードをリクエストしたブラウザで手続きを続けてください。',
    linkButton: '続ける',
    keepSecret: 'このコードは誰にも教えないでください。',
    notYou:
      'お心当たりがない場合は、このメールを破棄してください。コードを入力しない限り、手続きは行われません。',
    accountExistsTitle: '[【{appName}】]このメールアドレスは登録済みです',
    accountExists:
      'このメールアドレスで認証コードの発行依頼がありましたが、すでにアカウントが登録されています。ログインしてご利用ください。パスワードをお忘れの場合は再設定できます。',
    noAccountTitle: '[【{appName}】]このメールアドレスは登録されていません',
    noAccount:
      'このメールアドレスで認証コードの発行依頼がありましたが、該当するアカウントは見つかりませんでした。別のメールアドレスで登録されていないかご確認ください。',
    noticeNotYou:
      'お心当たりがない場合は、このメールを破棄してください。登録内容に変更はありません。',
  },
  'sign-up': {
    title: '[【{appName}】]新規登録の認証コード',
    instruction:
      'このメールアドレスでアカウントを作成するには、以下の認証コードを入力してください。',
  },
  'change-email': {
    title: '[【{appName}】]メールアドレス変更の認証コード',
    instruction:
      'アカウントのメールアドレスをこのアドレスに変更するには、以下の認証コードを入力してください。',
  },
  'reset-password': {
    title: '[【{appName}】]パスワード再設定の認証コード',
    instruction:
      'パスワードを再設定するには、以下の認証コードを入力してください。他人に教えると、アカウントを乗っ取られるおそれがあります。',
  },
};
